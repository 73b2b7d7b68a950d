package pipelines

import (
	"slices"
	"strings"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"
)

func (d *definition) index(name string) int {
	return slices.IndexFunc(d.nodes, func(n *node) bool { return n.Name == name })
}

func (d *definition) nodeNames() string {
	names := make([]string, len(d.nodes))
	for i, n := range d.nodes {
		names[i] = n.Name
	}
	return strings.Join(names, ", ")
}

// sort puts each node after those that it follows, or names a cycle.
func (d *definition) sort() error {
	g := simple.NewDirectedGraph()
	for i := range d.nodes {
		g.AddNode(simple.Node(i))
	}
	for i, n := range d.nodes {
		for k, name := range n.After {
			switch before := d.index(name); before {
			case -1:
				return d.errorf(n.afterAt[k], "%s comes after %.40q, which is not in the pipeline; its nodes are %s", n.Name, name, d.nodeNames())
			case i:
				return d.errorf(n.afterAt[k], "a cycle: %s comes after itself; remove it from its own after list", n.Name)
			default:
				g.SetEdge(g.NewEdge(simple.Node(before), simple.Node(i)))
			}
		}
	}
	order, err := topo.SortStabilized(g, nil)
	if err != nil {
		return d.cycleError(err)
	}
	sorted := make([]*node, len(order))
	for i, id := range order {
		sorted[i] = d.nodes[id.ID()]
	}
	d.nodes = sorted
	return nil
}

// cycleError walks back from a node of a tangle until it meets a node again.
func (d *definition) cycleError(err error) error {
	tangles, _ := err.(topo.Unorderable) //nolint:errorlint // the only error of SortStabilized, never wrapped
	var tangle, path []string
	for _, id := range tangles[0] {
		tangle = append(tangle, d.nodes[id.ID()].Name)
	}
	for name := tangle[0]; ; {
		n := d.nodes[d.index(name)]
		if start := slices.Index(path, name); start >= 0 {
			return d.errorf(n.at, "a cycle: %s; remove one of these from an after list", strings.Join(append(path[start:], name), " after "))
		}
		path = append(path, name)
		name = n.After[slices.IndexFunc(n.After, func(before string) bool { return slices.Contains(tangle, before) })]
	}
}
