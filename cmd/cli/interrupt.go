package cli

import (
	"context"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
)

// diversion is where Ctrl-C goes, if a command has asked for it.
type diversion struct{ to atomic.Pointer[chan struct{}] }

type diversionKey struct{}

// interruptible returns a context that the first Ctrl-C ends, so that the
// command can clean up. A second one ends the process.
func interruptible() (context.Context, func()) {
	diverted := &diversion{}
	ctx, cancel := context.WithCancelCause(context.WithValue(context.Background(), diversionKey{}, diverted))
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	go func() {
		defer signal.Stop(signals)
		for ctx.Err() == nil {
			select {
			case received := <-signals:
				if received != os.Interrupt || !diverted.take() {
					cancel(errInterrupted)
				}
			case <-ctx.Done():
			}
		}
	}()
	return ctx, func() { cancel(nil) }
}

// take passes a Ctrl-C on, and reports false if no one wants it or the last one is still unread.
func (d *diversion) take() bool {
	to := d.to.Load()
	if to == nil {
		return false
	}
	select {
	case *to <- struct{}{}:
		return true
	default:
		return false
	}
}

// divertInterrupts has Ctrl-C sent to a channel, and not end the context, until the function is called.
func divertInterrupts(ctx context.Context) (<-chan struct{}, func()) {
	interrupts := make(chan struct{}, 1)
	d, ok := ctx.Value(diversionKey{}).(*diversion)
	if !ok {
		return interrupts, func() {}
	}
	d.to.Store(&interrupts)
	return interrupts, func() { d.to.Store(nil) }
}
