package main

import (
	"bytes"
	"fmt"
	"os"
	"strings"
	"time"
)

// full is a recipe of which about one set in ten that fits each mode is not proven.
const full = common + "--utilisation 0.9 --unit ns --max-period 1s --min-period "

// givingUp counts the sets that each program proves, and times those that both give up on, as one batch.
func (b *bench) givingUp() error {
	b.row("least period", "tasks", "proved by the release", "now", "given up", "release", "now", "times as fast")
	for _, least := range []string{"1ms", "100ms"} {
		for _, size := range []struct{ tasks, sets int }{{30, 400}, {100, 100}, {300, 50}} {
			if err := b.givingUpOn(least, size.tasks, size.sets); err != nil {
				return err
			}
		}
	}
	for _, path := range shared("slow/full-1000.csv") {
		old, now, err := b.both("analyze", path)
		if err != nil {
			return err
		}
		b.row("full-1000.csv", 1000, 0, 0, 1, old.took, now.took, ratio(old.took, now.took))
	}
	return nil
}

func (b *bench) givingUpOn(leastPeriod string, tasks, count int) error {
	command := fmt.Sprintf("%s%s --tasks %d --sets %d", full, leastPeriod, tasks, count)
	drawn, err := b.now.once(strings.Fields(command)...)
	if err != nil {
		return err
	}
	sets := bytes.Split(bytes.TrimSpace(drawn.output), []byte("\n"))
	old, now, err := b.analyseBoth(sets)
	if err != nil {
		return err
	}
	const proved, notProven = `"verdict":"schedulable"`, `"verdict":"not-proven"`
	var givenUp [][]byte
	oldLines, nowLines := strings.Split(string(old.output), "\n"), strings.Split(string(now.output), "\n")
	for k, set := range sets {
		if strings.Contains(oldLines[k], notProven) && strings.Contains(nowLines[k], notProven) {
			givenUp = append(givenUp, set)
		}
	}
	cells := []any{
		leastPeriod, tasks,
		bytes.Count(old.output, []byte(proved)), bytes.Count(now.output, []byte(proved)), len(givenUp),
	}
	if givenUp != nil {
		if old, now, err = b.analyseBoth(givenUp); err != nil {
			return err
		}
		each := time.Duration(len(givenUp))
		cells = append(cells, old.took/each, now.took/each, ratio(old.took, now.took))
	}
	b.row(cells...)
	return nil
}

func (b *bench) analyseBoth(sets [][]byte) (old, now measure, err error) {
	path := b.path("batch.jsonl")
	if err := os.WriteFile(path, bytes.Join(sets, []byte("\n")), 0o666); err != nil {
		return old, now, err
	}
	return b.both("analyze", path, "--json")
}
