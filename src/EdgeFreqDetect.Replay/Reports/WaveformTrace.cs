using System.Runtime.InteropServices;
using System.Text.Json;
using EdgeFreqDetect.Pages;
using EdgeFreqDetect.Results.Formats;
using EdgeFreqDetect.Signals;

namespace EdgeFreqDetect.Replay.Reports;

/// <summary>
/// Gathers what a report shows of the samples: each cycle's RMS value throughout, and the waveform in the
/// <see cref="DetailWindows"/>.
/// </summary>
internal sealed class WaveformTrace
{
    private const int MinPointsPerCycle = 40;
    private const int RmsBuckets = 2048;
    private const short Missing = short.MinValue;

    // A cycle that lacks more of its samples than this has no RMS value.
    private const double MaxMissingShare = 0.1;

    private readonly DetectorFeed _feed;
    private readonly int _channels;
    private readonly int _framesPerCycle;
    private readonly int _framesPerPoint;
    private readonly Queue<Cycle> _waiting = [];
    private readonly Stack<Cycle> _spare = [];
    private readonly List<(double Seconds, List<float> Points)> _pieces = [];
    private readonly Buckets _rms = new(RmsBuckets, rowsPerBucket: 1, isSliding: false);
    private readonly bool _keepsPoints;
    private Cycle _open;
    private long _frames;
    private double _pieceEndSeconds = double.NaN;

    /// <param name="feed">Before its first sample.</param>
    /// <param name="recordingSeconds">Null for a pipe.</param>
    /// <param name="windows">Those of the channels that this is shown beside, if any. It then has a waveform only if that is whole.</param>
    public WaveformTrace(DetectorFeed feed, double? recordingSeconds, DetailWindows? windows = null)
    {
        _feed = feed;
        _channels = feed.Settings.Channels;
        _framesPerCycle = feed.Settings.SamplesPerCycle;

        // Every cycle must hold a whole number of points.
        _framesPerPoint = Enumerable
            .Range(1, Math.Max(1, _framesPerCycle / MinPointsPerCycle))
            .Last(frames => _framesPerCycle % frames == 0);
        _keepsPoints = windows?.IsWhole != false;
        Windows = windows ?? new DetailWindows(recordingSeconds, _channels / PointSeconds);
        _open = new Cycle(_framesPerCycle * _channels);
        feed.Tap = Add;
    }

    public DetailWindows Windows { get; }

    private double PointSeconds => _framesPerPoint / _feed.Settings.SampleRateHz;

    private double CycleSeconds => _framesPerCycle / _feed.Settings.SampleRateHz;

    public void Write(Utf8JsonWriter json)
    {
        _waiting.Enqueue(_open);
        ReleaseUpTo(double.PositiveInfinity);
        double peak = _pieces
            .SelectMany(piece => piece.Points)
            .Where(float.IsFinite)
            .Select(Math.Abs)
            .DefaultIfEmpty()
            .Max();
        double step = peak > 0 ? peak / short.MaxValue : 1;
        json.WriteStartObject("waveform");
        json.WriteBoolean("is_whole", Windows.IsWhole);
        json.WriteBoolean("has_run_out", Windows.HasRunOut);
        json.WriteNumber("point_s", PointSeconds);
        json.WriteNumber("step", step);
        json.WriteObjects("pieces", _pieces, piece =>
        {
            short[] codes =
            [
                .. piece.Points.Select(point => float.IsFinite(point) ? (short)Math.Round(point / step) : Missing),
            ];
            json.WriteNumber("t", piece.Seconds);
            json.WriteBase64String("codes", MemoryMarshal.AsBytes(codes.AsSpan()));
        });
        json.WriteEndObject();
        WriteRms(json);
    }

    private void WriteRms(Utf8JsonWriter json)
    {
        json.WriteStartObject("rms");
        json.WriteRounded("t", _rms.All.Select(bucket => bucket.MiddleSeconds), 3);
        json.WriteObjects("channels", Enumerable.Range(0, _channels), channel =>
        {
            // Five digits, whatever the unit.
            double largest = _rms.All.Select(bucket => bucket[channel].Max).Aggregate(1e-9, double.MaxNumber);
            int decimals = Math.Clamp(4 - (int)Math.Floor(Math.Log10(largest)), 0, 15);
            json.WriteRounded("min", _rms.All.Select(bucket => bucket[channel].Min), decimals);
            json.WriteRounded("max", _rms.All.Select(bucket => bucket[channel].Max), decimals);
        });
        json.WriteEndObject();
    }

    private void Add(ReadOnlySpan<float> samples)
    {
        while (!samples.IsEmpty)
        {
            _open.Seconds = _open.Filled == 0 ? _feed.SecondsOfFrame(_frames) : _open.Seconds;
            int taken = Math.Min(samples.Length, _open.Samples.Length - _open.Filled);
            samples[..taken].CopyTo(_open.Samples.AsSpan(_open.Filled));
            samples = samples[taken..];
            _open.Filled += taken;
            _frames += taken / _channels;
            if (_open.Filled == _open.Samples.Length)
            {
                _waiting.Enqueue(_open);
                ReleaseUpTo(_open.Seconds - DetailWindows.WaitSeconds);
                _open = _spare.TryPop(out Cycle? spare) ? spare : new Cycle(_open.Samples.Length);
                _open.Filled = 0;
            }
        }
    }

    private void ReleaseUpTo(double seconds)
    {
        Span<double> rms = stackalloc double[_channels];
        while (_waiting.TryPeek(out Cycle? cycle) && cycle.Seconds <= seconds)
        {
            _spare.Push(_waiting.Dequeue());
            bool isShown = Windows.Contains(cycle.Seconds);
            if (isShown && _keepsPoints && cycle.Filled > 0)
            {
                KeepPoints(cycle);
            }

            if (cycle.Filled == cycle.Samples.Length)
            {
                for (int channel = 0; channel < _channels; channel++)
                {
                    rms[channel] = RmsOf(cycle, channel);
                }

                _rms.Add(cycle.Seconds + (CycleSeconds / 2), rms, isPinned: isShown);
            }
        }
    }

    // Without DC, as an ADC's offset is no part of the grid.
    private double RmsOf(Cycle cycle, int channel)
    {
        double sum = 0;
        double squares = 0;
        int count = 0;
        for (int at = channel; at < cycle.Filled; at += _channels)
        {
            double sample = cycle.Samples[at];
            if (double.IsFinite(sample))
            {
                sum += sample;
                squares += sample * sample;
                count++;
            }
        }

        bool isWhole = count >= (1 - MaxMissingShare) * _framesPerCycle;
        return isWhole ? Math.Sqrt(Math.Max(0, squares - (sum * sum / count)) / count) : double.NaN;
    }

    private void KeepPoints(Cycle cycle)
    {
        if (!(Math.Abs(cycle.Seconds - _pieceEndSeconds) < PointSeconds / 2))
        {
            _pieces.Add((cycle.Seconds, []));
        }

        _pieceEndSeconds = cycle.Seconds + CycleSeconds;
        for (int at = 0; at < cycle.Filled; at += _framesPerPoint * _channels)
        {
            _pieces[^1].Points.AddRange(cycle.Samples.AsSpan(at, _channels));
        }
    }

    private sealed class Cycle(int samples)
    {
        public float[] Samples { get; } = new float[samples];

        public int Filled { get; set; }

        public double Seconds { get; set; }
    }
}
