package cli

import (
	"context"
	"errors"
	"fmt"

	"mcsched"
	"mcsched/internal/format/taskfile"
)

// answerRefusal returns the refusal, unless an overload shows without what was refused.
func (c setCommand) answerRefusal(ctx context.Context, refusal error, out *printed) (answer, error) {
	result, isOverloaded := mcsched.Overloaded(ctx, refusal, c.flags.analysis)
	if !isOverloaded {
		return answer{}, refusal
	}
	for i := range result.Assumptions {
		result.Assumptions[i] = namingFlags(result.Assumptions[i])
	}
	for i := range result.Processors {
		result.Processors[i].Message = namingFlags(result.Processors[i].Message)
	}
	for _, o := range c.unwritten {
		if o.given() {
			out.notes = append(out.notes, fmt.Sprintf("%s is not written, since the set is refused", o))
		}
	}
	fault, _ := errors.AsType[*taskfile.Error](refusal)
	return newAnswer(fault.Remainder.Set, result, statusOf(result.Verdict)), nil
}
