package join

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path"
	"strconv"
	"strings"
	"sync"
)

// ErrMemoryLimit says that the tables which a join holds would not fit.
var ErrMemoryLimit = errors.New("the join would pass the memory limit")

// reserve accounts for more bytes of a held table or its index.
func (r *Run) reserve(table int, bytes int64) error {
	const surely = 32 << 20 // fits any machine, so a small join need not ask
	used, limit := r.used.Add(bytes), r.Memory
	if limit == 0 && used > surely {
		limit = machineMemory() / 4 * 3
	}
	if limit > 0 && used > limit {
		return fmt.Errorf("%w of %d bytes while holding table %s; raise the limit, or filter that table more", ErrMemoryLimit, limit, r.name(table))
	}
	return nil
}

// machineMemory is the least of the machine's memory and the limits on the process's control
// groups. Only Linux has these files: elsewhere there is no limit.
var machineMemory = sync.OnceValue(func() int64 {
	least := int64(math.MaxInt64)
	note := func(file string, field int, unit int64) {
		text, _ := os.ReadFile(file)
		if fields := strings.Fields(string(text)); field < len(fields) {
			if n, err := strconv.ParseInt(fields[field], 10, 64); err == nil && n > 0 {
				least = min(least, n*unit)
			}
		}
	}
	note("/proc/meminfo", 1, 1024)
	note("/sys/fs/cgroup/memory/memory.limit_in_bytes", 0, 1)
	groups, _ := os.ReadFile("/proc/self/cgroup")
	_, group, _ := strings.Cut(string(groups), "0::")
	for group = path.Clean("/" + strings.TrimSpace(group)); ; group = path.Dir(group) {
		if note(path.Join("/sys/fs/cgroup", group, "memory.max"), 0, 1); group == "/" {
			return least
		}
	}
})
