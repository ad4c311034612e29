package stack

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/netip"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/gofrs/flock"
	"github.com/moby/moby/api/types/container"
	"github.com/moby/moby/api/types/network"
	"github.com/testcontainers/testcontainers-go"
	tcnetwork "github.com/testcontainers/testcontainers-go/network"

	"moccad/cluster/hive"
	"moccad/internal/progress"
	"moccad/internal/textfile"
)

// NameVariable names the environment variable that picks the kept cluster, for those who keep several.
const NameVariable = "TESTBED_CLUSTER"

// KeptName returns the name of the cluster that `cluster up` starts.
func KeptName() string { return cmp.Or(os.Getenv(NameVariable), "default") }

const (
	hiveRole   = "hiveserver2"
	hivePort   = "10000/tcp"
	maxWorkers = 16
	// workerMemory holds YARN's 4 GiB and the two daemons. Without a cap, HDFS's files would fill all the page cache.
	workerMemory = 5400 << 20
	startTimeout = 6 * time.Minute
)

// Options say how a cluster is started and used.
type Options struct {
	// Workers is the number of DataNode and NodeManager containers; 0 is one, or as many as there are.
	Workers int
	// Connections is the size of the pool; 0 is one.
	Connections int
	// Keep leaves a new cluster running when it is closed.
	Keep bool
	// ForLoading spares a cluster that is already up its first job, which a load then runs beside its copying.
	ForLoading bool
	// Log gets progress. It may be nil.
	Log io.Writer
}

// Cluster is a running cluster.
type Cluster struct {
	// Server is its HiveServer2.
	Server *hive.Server

	docker  *Docker
	name    string
	options Options
	// owner is held while a temporary cluster lives.
	owner *flock.Flock
}

var clusterName = regexp.MustCompile(`^[a-zA-Z0-9][a-zA-Z0-9-]*$`)

// Start returns a cluster that has answered a real query: the kept one if
// there is one, and otherwise a new one. The caller closes it.
func Start(ctx context.Context, options Options) (*Cluster, error) {
	switch {
	case options.Workers < 0 || options.Workers > maxWorkers:
		return nil, textfile.Place{}.Errorf("a cluster has from 1 to %d workers", maxWorkers)
	case !clusterName.MatchString(KeptName()):
		return nil, textfile.Place{}.Errorf("%s takes letters, digits and hyphens", NameVariable)
	}
	d, err := Connect(ctx)
	if err != nil {
		return nil, err
	}
	c := &Cluster{docker: d, name: KeptName(), options: options}
	present, err := d.Containers(ctx, c.name)
	if err := errors.Join(err, d.RemoveOrphans(ctx)); err != nil {
		// Nothing was started, and a kept cluster that could not be listed must not be taken for our own.
		return nil, errors.Join(cmp.Or(context.Cause(ctx), err), d.Close())
	}
	err = c.claimAndStart(ctx, present)
	if err == nil {
		return c, nil
	}
	if present == nil && c.owner == nil {
		err = errors.Join(err, d.Remove(ctx, c.name))
	}
	return nil, errors.Join(cmp.Or(context.Cause(ctx), err), c.Close())
}

// claimAndStart gives a temporary cluster a name and a lock of its own before it starts.
func (c *Cluster) claimAndStart(ctx context.Context, present []Container) error {
	if present == nil && !c.options.Keep {
		c.name = "run-" + strings.ToLower(rand.Text()[:10])
		c.owner = flock.New(filepath.Join(os.TempDir(), "moccad-"+c.name+".lock"))
		if err := c.owner.Lock(); err != nil {
			return err
		}
	}
	return c.start(ctx, present)
}

// Close closes the connections, and removes the cluster if it is temporary.
func (c *Cluster) Close() error {
	var err error
	if c.owner != nil {
		progress.Note(c.options.Log, "Removing the cluster")
		err = errors.Join(c.docker.Remove(context.Background(), c.name), c.owner.Close(), os.Remove(c.owner.Path()))
	}
	if c.Server != nil {
		c.Server.Close()
	}
	return errors.Join(err, c.docker.Close())
}

func roles(workers int) []string {
	all := []string{"mariadb", "namenode", "resourcemanager", "metastore", hiveRole}
	for n := range max(workers, 1) {
		all = append(all, fmt.Sprint("worker", n+1))
	}
	return all
}

// start adds the containers that are missing, and starts those that have stopped.
func (c *Cluster) start(ctx context.Context, present []Container) error {
	missing := slices.DeleteFunc(roles(c.options.Workers), func(role string) bool {
		return slices.ContainsFunc(present, func(p Container) bool { return p.Role == role })
	})
	var image, title string
	if present != nil {
		image = present[0].image
		title = "Connecting to the kept cluster " + c.name
	} else {
		var err error
		if image, err = c.docker.Build(ctx, c.options.Log); err != nil {
			return err
		}
		title = "Starting Hadoop and Hive, which takes about a minute"
	}
	task := progress.Start(c.options.Log, title, len(missing)+1)
	defer task.End()
	if err := c.restart(ctx, present); err != nil {
		return err
	}
	for _, role := range missing {
		// Docker finishes a request that we abandon, and would make a container after our clean-up.
		if err := cmp.Or(c.add(context.WithoutCancel(ctx), image, role), context.Cause(ctx)); err != nil {
			return fmt.Errorf("starting %s: %w", role, err)
		}
		task.Step()
	}
	wasUp := len(missing) == 0 && !slices.ContainsFunc(present, func(p Container) bool { return !p.Running })
	return c.await(ctx, !wasUp || !c.options.ForLoading)
}

func (c *Cluster) labels() map[string]string {
	labels := map[string]string{clusterLabel: c.name}
	if c.owner != nil {
		labels[ownerLabel] = c.owner.Path()
	}
	return labels
}

func (c *Cluster) add(ctx context.Context, image, role string) error {
	networkName, err := c.network(ctx)
	if err != nil {
		return err
	}
	request := testcontainers.ContainerRequest{
		Image: image, Name: "moccad-" + c.name + "-" + role, Cmd: []string{role},
		Labels:         map[string]string{roleLabel: role},
		Networks:       []string{networkName},
		NetworkAliases: map[string][]string{networkName: {role}},
		ConfigModifier: func(config *container.Config) { config.Hostname = role },
	}
	maps.Copy(request.Labels, c.labels())
	if role == hiveRole {
		request.ExposedPorts = []string{hivePort}
		request.HostConfigModifier = func(config *container.HostConfig) {
			loopback := network.PortBinding{HostIP: netip.MustParseAddr("127.0.0.1"), HostPort: "0"}
			config.PortBindings = network.PortMap{network.MustParsePort(hivePort): {loopback}}
		}
	}
	if strings.HasPrefix(role, "worker") {
		request.HostConfigModifier = func(config *container.HostConfig) { config.Memory = workerMemory }
	}
	_, err = testcontainers.GenericContainer(ctx, testcontainers.GenericContainerRequest{ContainerRequest: request, Started: true})
	return err
}

// network returns the name of the cluster's network, which it makes if need be.
func (c *Cluster) network(ctx context.Context) (string, error) {
	if name, err := c.docker.networkOf(ctx, c.name); name != "" || err != nil {
		return name, err
	}
	made, err := tcnetwork.New(ctx, tcnetwork.WithLabels(c.labels()))
	if err != nil {
		return "", err
	}
	return made.Name, nil
}
