using System.Net;
using System.Net.Http.Headers;
using System.Threading.Channels;
using EdgeFreqDetect.Hub.Nodes;
using EdgeFreqDetect.Node.Supervision;

namespace EdgeFreqDetect.Hub.Export;

/// <summary>Writes the means to a time-series database, in batches. While that is away they wait, and the oldest go first.</summary>
public sealed class Exporter : IDisposable
{
    public const string TokenVariable = "EDGEFREQ_STORE_TOKEN";

    /// <summary>About 40 MB: 100 s of a thousand nodes, or five hours of five.</summary>
    public const int DefaultCapacity = 1_000_000;

    // What InfluxDB recommends for one request.
    private const int BatchSize = 5000;

    private static readonly Part Database = new("database", "writing to the database");
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    // The token must go nowhere but to the address that was given.
    private readonly HttpClient _client = new(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false })
    {
        Timeout = TimeSpan.FromSeconds(10),
        MaxResponseContentBufferSize = 1 << 20,
    };
    private readonly Uri _url;
    private readonly TimeProvider _time;
    private readonly Duty _duty;
    private readonly Channel<Point> _queue;
    private readonly List<Point> _batch = [];
    private long _dropped;

    public Exporter(Uri url, TimeProvider time, Supervisor supervisor, int capacity = DefaultCapacity)
    {
        (_url, _time, _duty) = (url, time, supervisor.NewDuty(Database));
        _queue = Channel.CreateBounded<Point>(
            new BoundedChannelOptions(capacity) { FullMode = BoundedChannelFullMode.DropOldest },
            _ => Lose(1, "its queue is full, and the oldest values are being dropped")
        );
        if (Environment.GetEnvironmentVariable(TokenVariable) is { Length: > 0 } token)
        {
            _client.DefaultRequestHeaders.Authorization = token.All(character => character is > ' ' and <= '~')
                ? new AuthenticationHeaderValue("Token", token)
                : throw new InputException($"{TokenVariable} must be one word of ASCII");
        }
    }

    public int Waiting => _queue.Reader.Count;

    public long Dropped => Interlocked.Read(ref _dropped);

    /// <summary>It never waits. Any thread may call it.</summary>
    public void Offer(FleetNode node, long tenth, double hz, double sigmaHz) =>
        _queue.Writer.TryWrite(new Point(node.DeviceId, node.Area, tenth, hz, sigmaHz));

    /// <summary>After a stop it tries once more to write what is waiting.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            await Task.Delay(Interval, _time, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            bool hasMore = true;
            while (hasMore)
            {
                hasMore = await TryWriteBatchAsync() && Waiting >= (stop.IsCancellationRequested ? 1 : BatchSize);
            }
        }
    }

    public void Dispose() => _client.Dispose();

    private async Task<bool> TryWriteBatchAsync()
    {
        while (_batch.Count < BatchSize && _queue.Reader.TryRead(out Point point))
        {
            _batch.Add(point);
        }

        if (_batch.Count == 0)
        {
            return false;
        }

        _duty.Begin();
        string? failure = await PostAsync();

        // The query is left out, since it may hold a password.
        _duty.End(failure is null ? null : new Problem(Database, $"{_url.GetLeftPart(UriPartial.Path)}: {failure}"));
        return failure is null;
    }

    private async Task<string?> PostAsync()
    {
        try
        {
            using var lines = new ByteArrayContent(LineProtocol.Encode(_batch));
            using HttpResponseMessage answer = await _client.PostAsync(_url, lines);
            if (answer.IsSuccessStatusCode)
            {
                _batch.Clear();
                return null;
            }

            // It would refuse these same lines for ever, and nothing behind them would be written.
            string cause = $"it answers {(int)answer.StatusCode} ({answer.StatusCode})";
            if (
                answer.StatusCode
                is HttpStatusCode.BadRequest
                    or HttpStatusCode.RequestEntityTooLarge
                    or HttpStatusCode.UnprocessableEntity
            )
            {
                Lose(_batch.Count, cause);
                _batch.Clear();
            }

            return cause;
        }
        catch (Exception failure) when (failure is HttpRequestException or OperationCanceledException)
        {
            return failure is HttpRequestException ? failure.GetBaseException().Message : "no answer in time";
        }
    }

    private void Lose(int values, string cause)
    {
        Interlocked.Add(ref _dropped, values);
        _duty.NoteLapse(cause);
    }
}
