// Package natstest runs real NATS servers on loopback, for tests.
//
// The oldest server that cayleyd supports differs from the newest in ways that matter, so a test
// usually runs on both:
//
//	natstest.OnEachKind(t, func(t *testing.T, kind natstest.Kind) {
//		server := natstest.Start(t, kind)
//		connect(server.URL())
//	})
package natstest

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// A Kind says which build of the server runs.
type Kind string

const (
	// Embedded is the version in go.mod, run inside the test.
	Embedded Kind = "embedded"
	// Installed is the machine's nats-server program, which is version 2.9 on Debian 12.
	Installed Kind = "installed"
)

// OnEachKind runs a test once for each kind of server, in parallel.
func OnEachKind(t *testing.T, test func(*testing.T, Kind)) {
	for _, kind := range []Kind{Embedded, Installed} {
		t.Run(string(kind), func(t *testing.T) {
			t.Parallel()
			test(t, kind)
		})
	}
}

// A Server has JetStream, and keeps its ports and its storage across restarts. It stops with the test.
type Server struct {
	// Name is what other servers of its cluster know it by.
	Name string

	t       testing.TB
	kind    Kind
	address string
	config  string // the path of its configuration file
	stop    func() // nil while it is stopped
}

// Start returns a running server that stands alone.
func Start(t testing.TB, kind Kind) *Server {
	s := newServer(t, kind, "alone", freeAddresses(t, 1)[0], "")
	s.Start()
	return s
}

// StartCluster returns running servers that form a cluster, and have chosen a leader.
func StartCluster(t testing.TB, kind Kind, size int) []*Server {
	addresses := freeAddresses(t, 2*size)
	forClients, forRoutes := addresses[:size], addresses[size:]
	routes := `"nats://` + strings.Join(forRoutes, `", "nats://`) + `"`
	var servers []*Server
	for i := range size {
		cluster := fmt.Sprintf("cluster {name: test, listen: %q, routes: [%s]}", forRoutes[i], routes)
		s := newServer(t, kind, fmt.Sprint("server", i), forClients[i], cluster)
		s.Start()
		servers = append(servers, s)
	}
	js := servers[0].JetStream()
	await(t, func() error {
		// The leader can only place a stream on all servers once it has heard from each.
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		_, err := js.CreateStream(ctx, jetstream.StreamConfig{Name: "ready", Replicas: size})
		return err
	})
	return servers
}

func newServer(t testing.TB, kind Kind, name, address, moreConfig string) *Server {
	dir := t.TempDir()
	s := &Server{Name: name, t: t, kind: kind, address: address, config: filepath.Join(dir, "nats.conf")}
	config := fmt.Sprintf("server_name: %s\nlisten: %q\njetstream {store_dir: %q}\n", name, address, dir) + moreConfig
	check(t, os.WriteFile(s.config, []byte(config), 0o600))
	t.Cleanup(s.Stop)
	return s
}

// URL is where clients reach the server.
func (s *Server) URL() string { return "nats://" + s.address }

// Start starts a stopped server, and waits until it takes connections.
func (s *Server) Start() {
	// A program that another test is just starting has a copy of every socket until it runs, so a port that was
	// closed here may still be taken for a moment. The server would not try again.
	await(s.t, func() error {
		conn, err := net.Dial("tcp", s.address)
		if err != nil {
			return nil
		}
		return errors.Join(fmt.Errorf("%s is taken", s.address), conn.Close())
	})
	if s.kind == Embedded {
		s.startEmbedded()
	} else {
		s.startInstalled()
	}
	await(s.t, func() error {
		conn, err := nats.Connect(s.URL())
		if err == nil {
			conn.Close()
		}
		return err
	})
}

func (s *Server) startEmbedded() {
	options, err := server.ProcessConfigFile(s.config)
	check(s.t, err)
	options.NoSigs = true
	embedded, err := server.NewServer(options)
	check(s.t, err)
	embedded.Start()
	s.stop = func() {
		embedded.Shutdown()
		embedded.WaitForShutdown()
	}
}

func (s *Server) startInstalled() {
	program, err := exec.LookPath("nats-server")
	if err != nil {
		program, err = exec.LookPath("/usr/sbin/nats-server") // Debian's place, which only root has on the path
	}
	if err != nil && os.Getenv("CI") == "" {
		s.t.Skip("needs the program nats-server (Debian: nats-server)")
	}
	check(s.t, err)
	process := exec.Command(program, "-c", s.config)
	process.Stderr = s.t.Output() // shown if the test fails
	check(s.t, process.Start())
	s.stop = func() {
		_ = process.Process.Kill()
		_ = process.Wait()
	}
}

// Stop stops the server, if it runs. An installed one is killed, and an embedded one is shut down.
func (s *Server) Stop() {
	if s.stop != nil {
		s.stop()
		s.stop = nil
	}
}

// JetStream returns a client of the server, for a test to look at streams with.
func (s *Server) JetStream() jetstream.JetStream {
	conn, err := nats.Connect(s.URL(), nats.MaxReconnects(-1), nats.ReconnectWait(50*time.Millisecond))
	check(s.t, err)
	s.t.Cleanup(conn.Close)
	js, err := jetstream.New(conn, jetstream.WithDefaultTimeout(3*time.Second))
	check(s.t, err)
	return js
}

// Ports are taken in turn from a range below the one that systems use for outgoing connections, so that
// nothing takes a server's port before it starts or while it is stopped. Each process begins elsewhere.
const firstPort, portCount = 12000, 20000

var (
	portOffset = rand.Int64N(portCount)
	portsTried atomic.Int64
)

// freeAddresses returns different addresses on loopback that nothing listens on.
func freeAddresses(t testing.TB, count int) []string {
	var addresses []string
	for len(addresses) < count {
		tried := portsTried.Add(1)
		if tried > portCount {
			t.Fatal("no port on loopback is free")
		}
		address := fmt.Sprint("127.0.0.1:", firstPort+(portOffset+tried)%portCount)
		if listener, err := net.Listen("tcp", address); err == nil {
			check(t, listener.Close())
			addresses = append(addresses, address)
		}
	}
	return addresses
}

func await(t testing.TB, try func() error) {
	t.Helper()
	deadline := time.Now().Add(time.Minute)
	for err := try(); err != nil; err = try() {
		if time.Now().After(deadline) {
			t.Fatalf("the NATS server did not get ready: %v", err)
		}
		time.Sleep(20 * time.Millisecond)
	}
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
