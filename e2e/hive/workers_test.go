package hive

import (
	"fmt"
	"testing"

	"moccad/cluster/stack"
	"moccad/internal/testkit"
)

func TestAJobUsesBothWorkers(t *testing.T) {
	needHive(t)
	t.Setenv(stack.NameVariable, stack.KeptName()+"-two")
	d, err := stack.Connect(t.Context())
	testkit.Check(t, err)
	t.Cleanup(func() { testkit.Check(t, d.Remove(t.Context(), stack.KeptName())) })
	two, err := stack.Start(t.Context(), stack.Options{Workers: 2, Keep: true})
	testkit.Check(t, err)
	testkit.Check(t, two.Close())
	address := keptCluster(t)

	// The log of a task is named after its attempt, and lies under its application, which is a connection's.
	tasksOn := func(worker string) (n int) {
		_, err := fmt.Sscan(docker(t, "exec", container(worker), "sh", "-c", "find /data/logs -name '*attempt_*' | wc -l"), &n)
		testkit.Check(t, err)
		return n
	}
	// The table is small, so it is cut into as many pieces as one of a gigabyte would be.
	const piece = "1000000"
	before := [2]int{tasksOn("worker1"), tasksOn("worker2")}
	administer(t, address, "SET tez.grouping.min-size="+piece, "SET tez.grouping.max-size="+piece,
		"SET mapreduce.input.fileinputformat.split.maxsize="+piece, "SET mapreduce.job.maps=12",
		"SELECT max(name) FROM "+address.Database+".exp_table")
	if first, second := tasksOn("worker1")-before[0], tasksOn("worker2")-before[1]; first == 0 || second == 0 {
		t.Errorf("the workers ran %d and %d tasks", first, second)
	}
}
