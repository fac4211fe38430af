package puzzle

// A partition is a union-find structure over points.
type partition Perm

func newPartition(n int) partition { return partition(Identity(n)) }

func (s partition) root(point uint16) uint16 {
	for s[point] != point {
		s[point] = s[s[point]]
		point = s[point]
	}
	return point
}

// join merges two classes, and reports whether they were apart. A class's root is its least point.
func (s partition) join(a, b uint16) bool {
	a, b = s.root(a), s.root(b)
	s[max(a, b)] = min(a, b)
	return a != b
}

// classes returns each class in rising order.
func (s partition) classes() [][]uint16 {
	var classes [][]uint16
	index := make([]int, len(s))
	for point := range s {
		root := s.root(uint16(point))
		if int(root) == point {
			index[root] = len(classes)
			classes = append(classes, nil)
		}
		classes[index[root]] = append(classes[index[root]], uint16(point))
	}
	return classes
}
