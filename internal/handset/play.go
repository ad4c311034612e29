package handset

import (
	"context"
	"errors"
	"time"

	"moccad/client"
	"moccad/client/cost"
	"moccad/client/query"
	"moccad/client/rows"
	"moccad/cluster"
	_ "moccad/internal/clairvoyant" // registers its policy
)

// rehearsed is a cloud that, during a warm-up, asks for each thing once and
// then remembers it. So every pass starts from the same warm cache in a moment,
// and the gauge sees only the workload.
type rehearsed struct {
	cluster.Cloud
	live    bool
	bills   map[string]cost.Bill
	answers map[string]fetched
}

type fetched struct {
	rows *rows.Table
	bill cost.Bill
}

func (r *rehearsed) Estimate(ctx context.Context, q *query.Query) (bill cost.Bill, err error) {
	bill, known := r.bills[q.Normal()]
	if r.live || !known {
		if bill, err = r.Cloud.Estimate(ctx, q); err == nil && !r.live {
			r.bills[q.Normal()] = bill
		}
	}
	return bill, err
}

func (r *rehearsed) Execute(ctx context.Context, q *query.Query) (_ *rows.Table, _ cost.Bill, err error) {
	f, known := r.answers[q.Normal()]
	if r.live || !known {
		if f.rows, f.bill, err = r.Cloud.Execute(ctx, q); err == nil && !r.live {
			r.answers[q.Normal()] = f
		}
	}
	return f.rows, f.bill, err
}

type player struct {
	*Request
	cloud *rehearsed
	reply *Reply
	// kept holds the first pass's answers until the measuring is over.
	kept []*rows.Table
}

func play(ctx context.Context, request *Request, reply *Reply) error {
	p := &player{Request: request, reply: reply, cloud: &rehearsed{Cloud: request.Cloud, bills: map[string]cost.Bill{}, answers: map[string]fetched{}}}
	first, err := p.warm(ctx)
	if err != nil {
		return err
	}
	reply.Config = first.Config()
	reply.Config.Future = nil
	pass := func() (err error) {
		c := first
		if first = nil; c == nil {
			if c, err = p.warm(ctx); err != nil {
				return err
			}
		}
		p.cloud.live = true
		reply.Passes++
		return p.askAll(ctx, c)
	}
	if p.Gauge == nil {
		err = pass()
	} else if reading, measuring := p.Gauge.Measure(ctx, p.Meter.Patience, pass); measuring == nil {
		reply.Reading = &reading
	} else {
		err = measuring
	}
	for i := range reply.Answers {
		a := &reply.Answers[i]
		passes := cost.Seconds(max(reply.Passes, 1))
		if a.Elapsed, a.Thinking = a.Elapsed/passes, a.Thinking/passes; p.kept[i] != nil {
			var encoding error
			a.Rows, encoding = p.kept[i].MarshalBinary()
			err = errors.Join(encoding, err)
		}
	}
	return err
}

func (p *player) warm(ctx context.Context) (*client.Client, error) {
	p.cloud.live = false
	c, err := client.New(ctx, p.cloud, p.Config)
	if err == nil {
		err = p.askAll(ctx, c)
	}
	if err == nil && p.Frozen {
		c.Freeze()
	}
	for i := 0; err == nil && p.WarmEstimates && i < len(p.Workload); i++ {
		err = c.WarmEstimates(ctx, p.Workload[i])
	}
	return c, err
}

// askAll asks the warm-up's queries or, once the cloud is live, the workload's.
func (p *player) askAll(ctx context.Context, c *client.Client) error {
	ask, queries, place := c.Warm, p.Warmup, 0
	if p.cloud.live {
		ask, queries, place = c.Ask, p.Workload, len(p.Warmup)
	}
	for i, sql := range queries {
		start := time.Now()
		out, err := ask(ctx, sql)
		elapsed := cost.Seconds(time.Since(start).Seconds())
		if errors.Is(err, cluster.ErrUnavailable) || ctx.Err() != nil {
			return errors.Join(err, context.Cause(ctx))
		}
		if place+i == len(p.reply.Answers) {
			p.keep(out, err)
		}
		if !p.cloud.live {
			continue
		}
		a := &p.reply.Answers[place+i]
		a.Elapsed, start = a.Elapsed+elapsed, time.Now()
		idle, err := c.Think(ctx, p.Pauses[i])
		if err != nil {
			return err
		} else if p.reply.Passes == 1 {
			a.Idle = idle
		}
		if idle.Time > 0 {
			a.Thinking += cost.Seconds(time.Since(start).Seconds())
		}
	}
	return nil
}

func (p *player) keep(out client.Outcome, err error) {
	var a Answer
	if err != nil {
		a.Error = err.Error()
	} else if out.Rows != nil {
		a.RowCount, a.Bytes = out.Rows.Len(), out.Rows.Bytes()
	}
	if !p.KeepRows {
		out.Rows = nil
	}
	p.kept = append(p.kept, out.Rows)
	a.Outcome = out
	a.Outcome.Query, a.Outcome.Rows = nil, nil
	p.reply.Answers = append(p.reply.Answers, a)
}
