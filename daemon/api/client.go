package api

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/url"
	"strconv"

	"github.com/cayleyd/cayleyd/search"
)

// A Client talks to one daemon. It is safe for concurrent use. The daemon's errors are *Error.
type Client struct {
	// OnVersion, if set, is given the daemon's version with each response.
	OnVersion func(version string)

	socket string
	http   *http.Client
}

// NewClient returns a client for the daemon on a Unix socket. It does not connect yet.
func NewClient(socket string) *Client {
	dial := func(ctx context.Context, _, _ string) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, "unix", socket)
	}
	transport := &http.Transport{DialContext: dial, DisableCompression: true, DisableKeepAlives: true}
	return &Client{socket: socket, http: &http.Client{Transport: transport}}
}

// EventStream is the content type of a stream of events, a JSON object a line.
const EventStream = "application/x-ndjson"

// open sends a request, and returns the body of a good response.
func (c *Client) open(ctx context.Context, method, path, accept string, body io.Reader) (io.ReadCloser, error) {
	response, err := c.send(ctx, method, path, accept, body)
	if err != nil {
		return nil, err
	}
	return response.Body, nil
}

func (c *Client) send(ctx context.Context, method, path, accept string, body io.Reader) (*http.Response, error) {
	request, err := http.NewRequestWithContext(ctx, method, "http://cayleyd/v1/"+path, body)
	if err != nil {
		return nil, err
	}
	request.Header.Set("Accept", accept)
	response, err := c.http.Do(request)
	if err != nil {
		return nil, c.lost(ctx, errors.Unwrap(err))
	}
	if c.OnVersion != nil {
		c.OnVersion(response.Header.Get(VersionHeader))
	}
	if response.StatusCode < http.StatusBadRequest {
		return response, nil
	}
	var refusal Event
	err = errors.Join(json.NewDecoder(response.Body).Decode(&refusal), response.Body.Close())
	if err != nil || refusal.Error == nil {
		message := fmt.Sprintf("%s answered %s, and does not seem to be cayleyd", c.socket, response.Status)
		return nil, &Error{CodeFailed, message}
	}
	return nil, refusal.Error
}

func (c *Client) lost(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return &Error{CodeInterrupted, fmt.Sprintf("no answer from the daemon at %s: %v", c.socket, err)}
}

func encode[In any](in In) (io.Reader, error) {
	data, err := json.Marshal(in)
	return bytes.NewReader(data), err
}

func exchange[Out any](ctx context.Context, c *Client, method, path string, in io.Reader) (out Out, err error) {
	body, err := c.open(ctx, method, path, "application/json", in)
	if err != nil {
		return out, err
	}
	data, err := io.ReadAll(body)
	if err := errors.Join(err, body.Close()); err != nil {
		return out, c.lost(ctx, err)
	}
	err = json.Unmarshal(data, &out)
	return out, err
}

func get[Out any](ctx context.Context, c *Client, path string) (Out, error) {
	return exchange[Out](ctx, c, http.MethodGet, path, nil)
}

func post[Out, In any](ctx context.Context, c *Client, path string, in In) (out Out, err error) {
	body, err := encode(in)
	if err != nil {
		return out, err
	}
	return exchange[Out](ctx, c, http.MethodPost, path, body)
}

// Status describes the daemon.
func (c *Client) Status(ctx context.Context) (Status, error) { return get[Status](ctx, c, "status") }

// Settings returns the settings that the daemon runs with.
func (c *Client) Settings(ctx context.Context) (Settings, error) {
	return get[Settings](ctx, c, "config")
}

// Reload has the daemon read its settings again. After an error it keeps the old ones.
func (c *Client) Reload(ctx context.Context) (Reloaded, error) {
	return exchange[Reloaded](ctx, c, http.MethodPost, "reload", nil)
}

// Stop asks the daemon to exit, and returns its last status once it has.
func (c *Client) Stop(ctx context.Context) (Status, error) {
	return exchange[Status](ctx, c, http.MethodPost, "stop", nil)
}

// MeasureDevices times each compute operation on the CPU and on every Vulkan device.
func (c *Client) MeasureDevices(ctx context.Context, p Puzzle) ([]Measurement, error) {
	return post[[]Measurement](ctx, c, "devices/measure", Work{Puzzle: p})
}

// Jobs returns the newest jobs, newest first; with limit 0, all.
func (c *Client) Jobs(ctx context.Context, limit int) ([]Job, error) {
	return get[[]Job](ctx, c, "jobs?limit="+strconv.Itoa(limit))
}

func jobPath(id string) string { return "jobs/" + url.PathEscape(id) }

// Job returns all that is kept of a job.
func (c *Client) Job(ctx context.Context, id string) (JobDetail, error) {
	return get[JobDetail](ctx, c, jobPath(id))
}

// JobPart returns one row of a batch or one leg of a route, counted from 0, as if it were a job of its own.
func (c *Client) JobPart(ctx context.Context, id string, index int) (JobDetail, error) {
	return get[JobDetail](ctx, c, jobPath(id)+"?part="+strconv.Itoa(index))
}

// Cancel ends a job, and returns once it has ended.
func (c *Client) Cancel(ctx context.Context, id string) (Job, error) {
	return exchange[Job](ctx, c, http.MethodPost, jobPath(id)+"/cancel", nil)
}

// Prune deletes finished jobs.
func (c *Client) Prune(ctx context.Context, r PruneRequest) (Removed, error) {
	return post[Removed](ctx, c, "jobs/prune", r)
}

// Libraries lists the combination libraries.
func (c *Client) Libraries(ctx context.Context) ([]search.LibraryInfo, error) {
	return get[[]search.LibraryInfo](ctx, c, "libraries")
}

// Library returns combinations of one library, ranked by the query's SortBy.
func (c *Client) Library(ctx context.Context, q LibraryQuery) (search.Library, error) {
	return post[search.Library](ctx, c, "libraries/show", q)
}

// DropLibraries removes libraries.
func (c *Client) DropLibraries(ctx context.Context, r DropRequest) (Removed, error) {
	return post[Removed](ctx, c, "libraries/drop", r)
}

// Stores lists the goal-side stores.
func (c *Client) Stores(ctx context.Context) ([]search.StoreInfo, error) {
	return get[[]search.StoreInfo](ctx, c, "stores")
}

// ExportStore visits the states of a store until visit returns an error.
func (c *Client) ExportStore(ctx context.Context, q StoreQuery, visit func(search.StoredState) error) error {
	return c.ExportChosenStore(ctx, q, func(search.StoreExtent) {}, visit)
}

// ExtentHeader comes with the export of a store, and has its search.StoreExtent as JSON.
const ExtentHeader = "Cayleyd-Extent"

// ExportChosenStore is ExportStore, but first tells begin how much of the graph will come, if the daemon says.
func (c *Client) ExportChosenStore(
	ctx context.Context,
	q StoreQuery,
	begin func(search.StoreExtent),
	visit func(search.StoredState) error,
) error {
	in, err := encode(q)
	if err != nil {
		return err
	}
	response, err := c.send(ctx, http.MethodPost, "stores/export", EventStream, in) //nolint:bodyclose // readLines does
	if err != nil {
		return err
	}
	var extent search.StoreExtent
	if json.Unmarshal([]byte(response.Header.Get(ExtentHeader)), &extent) == nil {
		begin(extent)
	}
	if err = readLines(ctx, c, response.Body, visit); errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// DropStores removes stores and tables.
func (c *Client) DropStores(ctx context.Context, r DropRequest) (Removed, error) {
	return post[Removed](ctx, c, "stores/drop", r)
}

// Backup writes a consistent copy of the daemon's jobs, results, bridge histories and trees.
func (c *Client) Backup(ctx context.Context, to io.Writer) error {
	body, err := c.open(ctx, http.MethodGet, "backup", "application/octet-stream", nil)
	if err != nil {
		return err
	}
	_, err = io.Copy(to, body)
	return errors.Join(err, body.Close())
}

// Restore replaces all that a backup holds. The daemon must have no unfinished job.
func (c *Client) Restore(ctx context.Context, backup io.Reader) (Restored, error) {
	return exchange[Restored](ctx, c, http.MethodPost, "restore", backup)
}

// readLines visits each value of a stream and closes it. At its clean end the error is io.EOF.
func readLines[T any](ctx context.Context, c *Client, body io.ReadCloser, visit func(T) error) error {
	defer func() { _ = body.Close() }() // all that was wanted has been read
	for decoder := json.NewDecoder(body); ; {
		var value T
		if err := decoder.Decode(&value); errors.Is(err, io.EOF) {
			return err
		} else if err != nil {
			return c.lost(ctx, err)
		}
		if err := visit(value); err != nil {
			return err
		}
	}
}
