package server

import (
	"context"
	"math"
	"net"
	"net/http"
	"os"

	"github.com/cayleyd/cayleyd/daemon/api"
)

// A peer is the process at the other end of a connection.
type peer struct {
	uid     uint32
	refused bool // it is one connection too many
}

type peerKey struct{}

func peerOf(r *http.Request) peer {
	p, _ := r.Context().Value(peerKey{}).(peer)
	return p
}

func (p peer) admin() bool { return p.uid == 0 || int(p.uid) == os.Getuid() }

func (p peer) owns(job api.Job) bool { return p.admin() || p.uid == job.Owner }

// greet is called for each new connection, in the order of their arrival.
func (s *Server) greet(ctx context.Context, conn net.Conn) context.Context {
	p := peer{uid: math.MaxUint32} // nobody, unless the kernel says otherwise
	if raw, err := conn.(*net.UnixConn).SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) {
			if uid, err := peerUID(int(fd)); err == nil {
				p.uid = uid
			}
		})
	}
	open, limit := s.connections.Add(1), int64(s.Process.Config().MaxConnections)
	p.refused = open > limit
	mostRefused := limit + 16 // that may be open at a time, to be told why
	if open > limit+mostRefused {
		_ = conn.Close() // there is not even room to say why
	}
	return context.WithValue(ctx, peerKey{}, p)
}

func (s *Server) track(_ net.Conn, state http.ConnState) {
	if state == http.StateClosed {
		s.connections.Add(-1)
	}
}
