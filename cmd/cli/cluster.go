package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/urfave/cli/v2"

	"moccad/cluster/backends"
	"moccad/cluster/hive"
	"moccad/cluster/stack"
	"moccad/datagen"
	"moccad/internal/progress"
	"moccad/internal/suggest"
)

func workersFlag() cli.Flag {
	return &cli.IntFlag{Name: "workers", Usage: "give the Hive cluster `N` workers", DefaultText: "1"}
}

func clusterCommand() *cli.Command {
	return &cli.Command{
		Name: "cluster", Usage: "keep a Hadoop and Hive cluster, and its data, between runs",
		Description: "While it is up, --backend hive uses it.\n\n" +
			examples("testbed cluster up", "testbed run example --backend hive", "testbed cluster down"),
		Subcommands: []*cli.Command{{
			Name: "up", Usage: "build the image, start the cluster and wait for a real query", Flags: []cli.Flag{workersFlag()},
			Description: "It also restarts stopped containers and adds workers.\n\n" + examples("testbed cluster up --workers 2"),
			Action:      clusterUp,
		}, {
			Name: "status", Usage: "show the containers, the address and the databases",
			Description: "The exit code is 1 unless Hive answers.\n\n" + examples("testbed cluster status"),
			Action:      withContainers(0, clusterStatus),
		}, {
			Name: "logs", Usage: "print the containers' last lines", ArgsUsage: "[ROLE]",
			Description: examples("testbed cluster logs hiveserver2"),
			Flags:       []cli.Flag{&cli.IntFlag{Name: "lines", Value: 50, Usage: "`N` lines of each"}},
			Action:      withContainers(1, clusterLogs),
		}, {
			Name: "load", Usage: "load a dataset into HDFS and gather its statistics", ArgsUsage: datasetArgument,
			Description: examples("testbed cluster load tpch --scale 0.1", "testbed cluster load tpch --set dataset.storage=orc",
				"testbed cluster load study.yaml"),
			Flags:  datasetFlags(),
			Action: withContainers(1, clusterLoad),
		}, {
			Name: "down", Usage: "remove the cluster and its data",
			Description: examples("testbed cluster down"),
			Action:      clusterDown,
		}},
	}
}

func clusterUp(c *cli.Context) error {
	if err := arguments(c, 0, 0); err != nil {
		return err
	}
	running, err := stack.Start(c.Context, stack.Options{Workers: c.Int("workers"), Keep: true, Log: c.App.ErrWriter})
	if err != nil {
		return err
	}
	fmt.Fprintln(c.App.Writer, running.Server.Address())
	return running.Close()
}

func clusterDown(c *cli.Context) error {
	if err := arguments(c, 0, 0); err != nil {
		return err
	}
	docker, err := stack.Connect(c.Context)
	if err != nil {
		return err
	}
	defer docker.Close()
	if err := errors.Join(docker.Remove(c.Context, stack.KeptName()), docker.RemoveOrphans(c.Context)); err != nil {
		return err
	}
	progress.Note(c.App.ErrWriter, "The cluster is down")
	return nil
}

// withContainers makes an action that needs the kept cluster to exist.
func withContainers(mostArguments int, action func(*cli.Context, *stack.Docker, []stack.Container) error) cli.ActionFunc {
	return func(c *cli.Context) error {
		if err := arguments(c, 0, mostArguments); err != nil {
			return err
		}
		docker, err := stack.Connect(c.Context)
		if err != nil {
			return err
		}
		defer docker.Close()
		containers, err := docker.Containers(c.Context, stack.KeptName())
		if err != nil {
			return err
		}
		if containers == nil {
			return errors.New("no cluster is up; start one with `testbed cluster up`")
		}
		return action(c, docker, containers)
	}
}

func clusterStatus(c *cli.Context, _ *stack.Docker, containers []stack.Container) error {
	columns := tabwriter.NewWriter(c.App.Writer, 0, 0, 2, ' ', 0)
	for _, container := range containers {
		fmt.Fprintf(columns, "%s\t%s\n", container.Role, container.Status)
	}
	if err := columns.Flush(); err != nil {
		return err
	}
	if slices.ContainsFunc(containers, func(c stack.Container) bool { return !c.Running }) {
		return errors.New("a container has stopped; see `testbed cluster logs`, and restart it with `testbed cluster up`")
	}
	address, _ := stack.Address(containers)
	server := hive.NewServer(address, 1)
	defer server.Close()
	ctx, cancel := context.WithTimeout(c.Context, time.Minute)
	defer cancel()
	databases, err := server.Databases(ctx)
	if err != nil {
		return err
	}
	fmt.Fprintf(c.App.Writer, "\naddress    %s\ndatabases  %s\n", address, strings.Join(databases, ", "))
	return nil
}

func clusterLogs(c *cli.Context, docker *stack.Docker, containers []stack.Container) error {
	var roles []string
	for _, container := range containers {
		roles = append(roles, container.Role)
		if c.NArg() > 0 && container.Role != c.Args().First() {
			continue
		}
		text, err := docker.Logs(c.Context, container, c.Int("lines"))
		if err != nil {
			return err
		}
		fmt.Fprintf(c.App.Writer, "== %s\n%s", container.Role, text)
	}
	if role := c.Args().First(); c.NArg() > 0 && !slices.Contains(roles, role) {
		return usage("no container has the role %q%s", role, suggest.Hint(role, roles))
	}
	return nil
}

func clusterLoad(c *cli.Context, _ *stack.Docker, _ []stack.Container) error {
	if err := arguments(c, 1, 1); err != nil {
		return err
	}
	_, spec, err := chosenDataset(c, "")
	if err != nil {
		return err
	}
	d, err := datagen.Prepare(c.Context, spec, c.App.ErrWriter)
	if err != nil {
		return err
	}
	running, err := stack.Start(c.Context, stack.Options{Keep: true, ForLoading: true, Log: c.App.ErrWriter})
	if err != nil {
		return err
	}
	address := running.Server.Address()
	if address.Database, err = backends.LoadAs(c.Context, running, d, spec.Storage); err != nil {
		return errors.Join(err, running.Close())
	}
	for _, r := range d.Catalog.Relations {
		progress.Note(c.App.ErrWriter, "%s: %d rows", r.Name, r.Rows)
	}
	fmt.Fprintln(c.App.Writer, address)
	return running.Close()
}
