package e2e

import (
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/cayleyd/cayleyd/vk"
)

// Each script has a home of its own, in which cayleyctl starts the user's daemon.
func TestScripts(t *testing.T) {
	t.Parallel()
	testscript.Run(t, testscript.Params{
		Dir: "testdata/scripts",
		Setup: func(env *testscript.Env) error {
			env.Setenv("PATH", bin+":"+env.Getenv("PATH"))
			env.Setenv("HOME", env.WorkDir)
			env.Setenv("XDG_RUNTIME_DIR", env.WorkDir)
			env.Setenv("CAYLEYD_STUDY", "off")
			stop := exec.Command(bin+"/cayleyctl", "stop")
			stop.Env = env.Vars
			env.Defer(func() { _ = stop.Run() })
			return nil
		},
		Condition: func(name string) (bool, error) {
			_, err := vk.List()
			return name == "vulkan" && (err == nil || os.Getenv("CI") != ""), nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			// exits STATUS COMMAND...
			"exits": func(ts *testscript.TestScript, _ bool, args []string) {
				exit, _ := errors.AsType[*exec.ExitError](ts.Exec(args[1], args[2:]...))
				if exit == nil || strconv.Itoa(exit.ExitCode()) != args[0] {
					ts.Fatalf("got %v, want exit status %s", exit, args[0])
				}
			},
			// keep VARIABLE FIELD takes a field of the JSON on standard output.
			"keep": func(ts *testscript.TestScript, _ bool, args []string) {
				var fields map[string]json.RawMessage
				ts.Check(json.Unmarshal([]byte(ts.ReadFile("stdout")), &fields))
				ts.Setenv(args[0], strings.Trim(string(fields[args[1]]), `"`))
			},
		},
	})
}
