// Package cost owns what a query costs in time, energy and money (thesis,
// formulas 9 to 18), and how plans are ranked by those costs (NWSA).
package cost

// Units.
type (
	// Seconds is a span of time, modelled or measured.
	Seconds float64
	// MilliampHours is charge drawn from the battery, the papers' measure of energy.
	MilliampHours float64
	// Dollars is money paid to the cloud.
	Dollars float64
	// Milliamps is a current.
	Milliamps float64
	// Mbps is a bandwidth in millions of bits a second.
	Mbps float64
	// Bytes is a size.
	Bytes int64
)

const secondsPerHour = 3600

// Hours returns s in hours.
func (s Seconds) Hours() float64 { return float64(s) / secondsPerHour }

// For returns the charge that the current draws in a time (formula 10).
func (i Milliamps) For(t Seconds) MilliampHours { return MilliampHours(float64(i) * t.Hours()) }

// Cost is the three things that a plan is judged by.
type Cost struct {
	Time   Seconds       `json:"time_s"`
	Energy MilliampHours `json:"energy_mah"`
	Money  Dollars       `json:"money_usd"`
}

// Plus returns the sum of two costs.
func (c Cost) Plus(d Cost) Cost { return Cost{c.Time + d.Time, c.Energy + d.Energy, c.Money + d.Money} }

// Minus returns the difference of two costs.
func (c Cost) Minus(d Cost) Cost {
	return Cost{c.Time - d.Time, c.Energy - d.Energy, c.Money - d.Money}
}

// Bill is the cloud's own part of a query's cost.
type Bill struct {
	Time  Seconds
	Money Dollars
}

// Usage is where a query's time went. The steps follow one another, but for Overlap.
type Usage struct {
	// Handset is the analysis of the cache and the scanning of segments.
	Handset Seconds `json:"handset_s"`
	// Latency is the round trips, those for estimates included.
	Latency Seconds `json:"latency_s"`
	// Cloud is the execution of queries.
	Cloud Seconds `json:"cloud_s"`
	// Transfer is the download of answers, which came to Downloaded.
	Transfer   Seconds `json:"transfer_s"`
	Downloaded Bytes   `json:"downloaded_bytes"`
	// Overlap is the part of Handset that passed while the cloud was at work.
	Overlap Seconds `json:"overlap_s,omitempty"`
	// Promotion is the waking of the radio, and Outage the wait for a dead link.
	Promotion Seconds `json:"promotion_s,omitempty"`
	Outage    Seconds `json:"outage_s,omitempty"`
	// Radio is what a Radio draws because of the requests, the tail that they leave included.
	Radio MilliampHours `json:"radio_mah,omitempty"`
	Money Dollars       `json:"-"`
}

// Plus returns the sum of two usages.
func (u Usage) Plus(v Usage) Usage {
	return Usage{
		Handset:    u.Handset + v.Handset,
		Latency:    u.Latency + v.Latency,
		Cloud:      u.Cloud + v.Cloud,
		Transfer:   u.Transfer + v.Transfer,
		Downloaded: u.Downloaded + v.Downloaded,
		Overlap:    u.Overlap + v.Overlap,
		Promotion:  u.Promotion + v.Promotion,
		Outage:     u.Outage + v.Outage,
		Radio:      u.Radio + v.Radio,
		Money:      u.Money + v.Money,
	}
}

// Within returns as much of a request as fits in a time: its round trip, then the cloud's work, then the download.
// The money stays.
func (u Usage) Within(limit Seconds) Usage {
	whole := u.Transfer
	for _, step := range []*Seconds{&u.Latency, &u.Cloud, &u.Transfer} {
		*step = min(*step, max(limit, 0))
		limit -= *step
	}
	if u.Transfer < whole {
		u.Downloaded = Bytes(float64(u.Downloaded) * float64(u.Transfer/whole))
	}
	return u
}

// Model is a handset on a link.
type Model struct {
	// Active, Waiting and Receiving are the currents while computing, while
	// the cloud works, and while downloading.
	Active, Waiting, Receiving Milliamps
	// PerTuple is the time to test one cached tuple.
	PerTuple Seconds
	// PerInequality is the time that one inequality adds to the analysis of one segment.
	PerInequality Seconds
	Bandwidth     Mbps
	RoundTrip     Seconds
	// Radio, if it is set, takes the place of Waiting and Receiving, which are then 0.
	Radio Radio `json:",omitzero"`
}

// On returns the model with a radio.
func (m Model) On(radio Radio) Model {
	m.Waiting, m.Receiving, m.Radio = 0, 0, radio
	return m
}

// Cost prices a usage (formulas 9 and 11 to 14).
func (m Model) Cost(u Usage) Cost {
	return Cost{
		Time:   u.Handset + u.Latency + u.Cloud + u.Transfer - u.Overlap + u.Promotion + u.Outage,
		Energy: m.Active.For(u.Handset) + m.Waiting.For(u.Latency+u.Cloud) + m.Receiving.For(u.Transfer) + u.Radio,
		Money:  u.Money,
	}
}

// Analyse is comparing a query with the segments, given the inequalities met in all (formulas 15 and 16).
func (m Model) Analyse(inequalities int) Usage {
	return Usage{Handset: m.PerInequality * Seconds(inequalities)}
}

// Scan is testing cached tuples one by one (formula 17).
func (m Model) Scan(tuples int) Usage { return Usage{Handset: m.PerTuple * Seconds(tuples)} }

// Request is one exchange with the cloud that brings back size bytes (formula 9). A radio is taken to have just been used.
func (m Model) Request(bill Bill, size Bytes) Usage {
	u := m.Radio.Await(m.RoundTrip + bill.Time)
	u.Latency, u.Cloud, u.Money = m.RoundTrip, bill.Time, bill.Money
	u.Downloaded, u.Transfer = size, m.Bandwidth.TimeFor(size)
	if u.Transfer > 0 { // at an endless bandwidth the current is no number
		u.Radio += m.Radio.Transferring(m.Bandwidth).For(u.Transfer)
	}
	return u
}

// Billed is the part of a Request that hangs on its bill.
func (m Model) Billed(bill Bill) Usage {
	with, without := m.Radio.Await(m.RoundTrip+bill.Time), m.Radio.Await(m.RoundTrip)
	promotion, energy := with.Promotion-without.Promotion, with.Radio-without.Radio
	return Usage{Cloud: bill.Time, Money: bill.Money, Promotion: promotion, Radio: energy}
}

// TimeFor returns how long some bytes take.
func (rate Mbps) TimeFor(size Bytes) Seconds {
	const bitsPerByte, bitsPerMegabit = 8, 1e6
	return Seconds(float64(size) * bitsPerByte / (float64(rate) * bitsPerMegabit))
}
