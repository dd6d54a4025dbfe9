using EdgeFreqDetect.Node.Supervision;
using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Signals;
using EdgeFreqDetect.Signals.Wav;

namespace EdgeFreqDetect.Node.Sources;

/// <summary>
/// A sound card, or a WAV stream from another program, as a node's source. A thread of its own waits for the samples, so
/// that the node goes on when they stall.
/// </summary>
public sealed class AudioSource : StreamedSource
{
    // Recorders hand over up to half a second at a time.
    private const double StallSeconds = 1;

    // When the stream has ended, the fault shows for this long. The node then stops, so that whatever started the
    // recorder can start it again.
    private const double EndedSeconds = 10;

    private const double BufferedSeconds = 2;
    private const double ChunkSeconds = 0.002;
    private const int MinRateHz = 400;
    private const int MaxRateHz = 768_000;

    private readonly ISampleReader _audio;
    private readonly int[] _inputs;
    private readonly float[] _ring;
    private readonly long _ringFrames;
    private long _written;
    private long _read;
    private double _writtenAtSeconds;
    private long _silentFrames;
    private long _silentFramesInAll;
    private volatile string? _end;
    private volatile bool _isClosed;

    private AudioSource(NodeSettings settings, ISampleReader audio)
        : base(settings.Time)
    {
        _writtenAtSeconds = Now;
        _audio = audio;
        Channels =
            settings.Channels.Count > 0
                ? settings.Channels
                :
                [
                    .. Enumerable
                        .Range(0, Math.Min(audio.Channels, DetectorSettings.MaxChannels))
                        .Select(input => new ChannelSettings($"channel {input + 1}", input)),
                ];
        _inputs = [.. Channels.Select(channel => channel.Input)];
        if (_inputs.Max() >= audio.Channels)
        {
            throw new InvalidDataException(
                $"it has {audio.Channels} channel(s), so there is no input {_inputs.Max()}; they count from 0"
            );
        }

        if (audio.SampleRateHz is < MinRateHz or > MaxRateHz)
        {
            throw new InvalidDataException(
                $"its rate of {audio.SampleRateHz} a second is not from {MinRateHz} to {MaxRateHz}"
            );
        }

        _ringFrames = (long)(BufferedSeconds * audio.SampleRateHz);
        _ring = new float[_ringFrames * _inputs.Length];
        new Thread(Fill) { Name = "audio", IsBackground = true }.Start();
    }

    public override IReadOnlyList<ChannelSettings> Channels { get; }

    public override double SampleRateHz => _audio.SampleRateHz;

    public override (double Low, double High) RangeVolts => (-1, 1);

    public override string Fault =>
        (_audio as SoundCard)?.Fault ?? _end ?? "the WAV stream on standard input has stalled";

    // A recorder's buffers delay the samples by an unknown time, so their time of day is never called synchronised.
    // That also keeps its dropouts from being learnt as an error of its clock.
    public override double? TimeErrorSeconds => null;

    /// <summary>A card that is not there is a fault that can pass, and no error.</summary>
    /// <exception cref="IOException">arecord is not installed.</exception>
    public static AudioSource OpenCard(NodeSettings settings) =>
        new(
            settings,
            new SoundCard(
                settings.Adc.Card,
                settings.Channels.Select(channel => channel.Input + 1).DefaultIfEmpty(1).Max()
            )
        );

    /// <summary>Waits for the stream's header.</summary>
    /// <exception cref="InputException">It is no WAV stream, or the node was stopped before it began.</exception>
    public static AudioSource OpenPipe(NodeSettings settings, Stream input, CancellationToken stop) =>
        InputException.Naming("standard input", () =>
        {
            Task<WavReader> header = Task.Run(() => new WavReader(input), CancellationToken.None);
            Task.WaitAny(header, Task.Delay(Timeout.Infinite, stop));
            return header.IsCompleted
                ? new AudioSource(settings, header.GetAwaiter().GetResult())
                : throw new InvalidDataException(
                    "no WAV stream came; pipe one in, as with 'arecord | edgefreq run --source stdin'"
                );
        });

    protected override void ReadFrame(Span<float> frame)
    {
        while (_read == Volatile.Read(ref _written))
        {
            double silence = Now - Volatile.Read(ref _writtenAtSeconds);
            if (_end is { } cause && silence > EndedSeconds)
            {
                throw new InputException(cause);
            }

            if ((_end is not null || silence > StallSeconds) && _silentFrames < silence * SampleRateHz)
            {
                _silentFrames++;
                _silentFramesInAll++;
                frame.Fill(float.NaN);
                return;
            }

            Thread.Sleep(1);
        }

        _silentFrames = 0;
        _ring.AsSpan((int)(_read % _ringFrames) * _inputs.Length, _inputs.Length).CopyTo(frame);
        Volatile.Write(ref _read, _read + 1);
        NoteArrival(
            (Volatile.Read(ref _written) + _silentFramesInAll) / SampleRateHz,
            Volatile.Read(ref _writtenAtSeconds)
        );
    }

    protected override void Release()
    {
        _isClosed = true;
        (_audio as SoundCard)?.Dispose();
    }

    private void Fill()
    {
        float[] chunk = new float[Math.Max(1, (int)(ChunkSeconds * SampleRateHz)) * _audio.Channels];
        try
        {
            while (!_isClosed && _audio.Read(chunk) is > 0 and var frames)
            {
                // A file that is piped in comes faster than it can be used.
                while (!_isClosed && _written + frames - Volatile.Read(ref _read) > _ringFrames)
                {
                    Thread.Sleep(1);
                }

                Store(chunk, frames);
            }

            _end = "the WAV stream on standard input has ended";
        }
        catch (Exception failure)
        {
            _end = $"standard input has failed: {Duty.CauseOf(failure)}";
        }
    }

    private void Store(float[] chunk, int frames)
    {
        for (int frame = 0; frame < frames; frame++)
        {
            long at = (_written + frame) % _ringFrames * _inputs.Length;
            for (int channel = 0; channel < _inputs.Length; channel++)
            {
                _ring[at + channel] = chunk[(frame * _audio.Channels) + _inputs[channel]];
            }
        }

        Volatile.Write(ref _writtenAtSeconds, Now);
        Volatile.Write(ref _written, _written + frames);
    }
}
