package stack

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/moby/moby/client"

	"moccad/cluster/hive"
)

// restart starts the containers of a kept cluster that have stopped. Their data is still in them.
func (c *Cluster) restart(ctx context.Context, present []Container) error {
	for _, p := range present {
		if !p.Running {
			if _, err := c.docker.client.ContainerStart(ctx, p.ID, client.ContainerStartOptions{}); err != nil {
				return fmt.Errorf("starting %s again: %w", p.Role, err)
			}
		}
	}
	return nil
}

// Address returns where the HiveServer2 among the containers listens, and whether it is running.
func Address(containers []Container) (hive.Address, bool) {
	i := slices.IndexFunc(containers, func(c Container) bool { return c.Role == hiveRole && c.Running })
	if i < 0 {
		return hive.Address{}, false
	}
	return hive.Address{Host: "127.0.0.1", Port: containers[i].port, Database: "default", User: "hive"}, true
}

// await tries a real job, or else a listing, until one works, a container dies, or time runs out.
func (c *Cluster) await(ctx context.Context, withJob bool) error {
	errSlow := fmt.Errorf("the cluster did not answer within %v", startTimeout)
	waiting, cancel := context.WithTimeoutCause(ctx, startTimeout, errSlow)
	defer cancel()
	waiting, abort := context.WithCancelCause(waiting)
	defer abort(nil)

	containers, err := c.docker.Containers(ctx, c.name)
	if err != nil {
		return err
	}
	address, _ := Address(containers) // if it has stopped, watch says so
	c.Server = hive.NewServer(address, c.options.Connections)
	go c.watch(waiting, abort)
	var last error
	for waiting.Err() == nil {
		if withJob {
			err = c.Server.Ready(waiting)
		} else {
			_, err = c.Server.Databases(waiting)
		}
		if err == nil {
			return nil
		}
		if waiting.Err() == nil {
			last = err
		}
		pause(waiting)
	}
	if err := context.Cause(waiting); !errors.Is(err, errSlow) {
		return err
	}
	i := slices.IndexFunc(containers, func(c Container) bool { return c.Role == hiveRole })
	return c.withLogs(ctx, containers[i], errors.Join(errSlow, last))
}

func pause(ctx context.Context) {
	select {
	case <-time.After(500 * time.Millisecond):
	case <-ctx.Done():
	}
}

func (c *Cluster) watch(ctx context.Context, abort func(error)) {
	for ctx.Err() == nil {
		containers, _ := c.docker.Containers(ctx, c.name) // a failure here shows in the next step too
		if i := slices.IndexFunc(containers, func(c Container) bool { return !c.Running }); i >= 0 {
			stopped := containers[i]
			abort(c.withLogs(ctx, stopped, fmt.Errorf("the container %s stopped: %s", stopped.Role, stopped.Status)))
		}
		pause(ctx)
	}
}

func (c *Cluster) withLogs(ctx context.Context, from Container, err error) error {
	text, logErr := c.docker.Logs(ctx, from, shownLogLines)
	if logErr != nil {
		return errors.Join(err, logErr)
	}
	return fmt.Errorf("%w\n  The last lines from %s:%s", err, from.Role, lastLines(text, shownLogLines))
}
