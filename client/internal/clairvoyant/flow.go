package clairvoyant

import (
	"container/heap"
	"math"
)

// network is for a minimum-cost flow from its first node to its last. Every arc leads to a later node.
type network struct {
	// arcs has each arc beside its reverse, so that the one at i^1 undoes the one at i.
	arcs    []arc
	leaving [][]int
}

type arc struct {
	to   int
	room int64
	cost float64
}

func newNetwork(nodes int) *network { return &network{leaving: make([][]int, nodes)} }

func (n *network) join(from, to int, room int64, cost float64) {
	n.leaving[from] = append(n.leaving[from], len(n.arcs))
	n.leaving[to] = append(n.leaving[to], len(n.arcs)+1)
	n.arcs = append(n.arcs, arc{to, room, cost}, arc{from, 0, -cost})
}

// cheapestFlow returns the least cost of sending up to some amount, by successive shortest paths.
// A free path must join every node to the next.
func (n *network) cheapestFlow(amount int64) (total float64) {
	last := len(n.leaving) - 1
	potentials := make([]float64, last+1)
	for from, leaving := range n.leaving {
		for _, i := range leaving {
			if a := n.arcs[i]; a.room > 0 {
				potentials[a.to] = min(potentials[a.to], potentials[from]+a.cost)
			}
		}
	}
	for amount > 0 {
		arrivedBy := n.shortestPaths(potentials)
		sent, each := amount, 0.0
		for node := last; node > 0; node = n.arcs[arrivedBy[node]^1].to {
			sent = min(sent, n.arcs[arrivedBy[node]].room)
			each += n.arcs[arrivedBy[node]].cost
		}
		if each >= 0 {
			break
		}
		for node := last; node > 0; node = n.arcs[arrivedBy[node]^1].to {
			n.arcs[arrivedBy[node]].room -= sent
			n.arcs[arrivedBy[node]^1].room += sent
		}
		total += each * float64(sent)
		amount -= sent
	}
	return total
}

// shortestPaths is Dijkstra's algorithm. The potentials keep the costs from being negative, and are brought up to date.
func (n *network) shortestPaths(potentials []float64) (arrivedBy []int) {
	arrivedBy = make([]int, len(potentials))
	distances := make([]float64, len(potentials))
	for node := 1; node < len(distances); node++ {
		distances[node] = math.Inf(1)
	}
	open := frontier{{}}
	for len(open) > 0 {
		nearest, _ := heap.Pop(&open).(reached)
		if nearest.distance > distances[nearest.node] {
			continue
		}
		for _, i := range n.leaving[nearest.node] {
			a := n.arcs[i]
			step := max(a.cost+potentials[nearest.node]-potentials[a.to], 0) // rounding may leave it just below
			if distance := nearest.distance + step; a.room > 0 && distance < distances[a.to] {
				distances[a.to], arrivedBy[a.to] = distance, i
				heap.Push(&open, reached{a.to, distance})
			}
		}
	}
	for node, distance := range distances {
		potentials[node] += distance
	}
	return arrivedBy
}

type reached struct {
	node     int
	distance float64
}

// frontier is a heap.Interface.
type frontier []reached

func (f *frontier) Len() int           { return len(*f) }
func (f *frontier) Less(i, j int) bool { return (*f)[i].distance < (*f)[j].distance }
func (f *frontier) Swap(i, j int)      { (*f)[i], (*f)[j] = (*f)[j], (*f)[i] }

func (f *frontier) Push(value any) {
	r, _ := value.(reached)
	*f = append(*f, r)
}

func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}
