package hunt

// queue is sorted, with the least key last, and of equal ones the first task. Most jobs
// are of the fastest tasks, so they go in near that end.
type queue []queued

type queued struct {
	key  Time
	task int
}

func (q queue) first() queued { return q[len(q)-1] }

func (q *queue) pop() { *q = (*q)[:len(*q)-1] }

// push returns how many entries it has shifted.
func (q *queue) push(key Time, task int) int {
	list := append(*q, queued{})
	place := len(list) - 1
	for ; place > 0; place-- {
		before := list[place-1]
		if before.key > key || before.key == key && before.task > task {
			break
		}
		list[place] = before
	}
	list[place] = queued{key: key, task: task}
	*q = list
	return len(list) - 1 - place
}
