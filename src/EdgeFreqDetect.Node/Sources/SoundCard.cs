using System.Buffers.Binary;
using System.ComponentModel;
using System.Diagnostics;
using EdgeFreqDetect.Signals;

namespace EdgeFreqDetect.Node.Sources;

/// <summary>
/// A sound card, read through ALSA's arecord. That ends when the card is unplugged, and is started again until the card is
/// back. One thread reads, and any may ask for the fault or dispose of it.
/// </summary>
internal sealed class SoundCard : ISampleReader, IDisposable
{
    private const int RateHz = 48_000;
    private const int BytesPerSample = 2;

    // Longer than the node waits for a stalled stream, so that it counts the time between two recorders as a gap.
    private static readonly TimeSpan RetryPause = TimeSpan.FromSeconds(1.5);
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(3);

    private readonly string _card;
    private readonly Lock _lock = new();
    private readonly Timer _watchdog;
    private Process? _recorder;
    private byte[] _bytes = [];
    private long _reads;
    private long _watchedReads = -1;
    private volatile string? _complaint;
    private volatile bool _isClosed;

    public SoundCard(string card, int channels)
    {
        (_card, Channels) = (card, channels);
        if (card.Contains('"'))
        {
            throw new IOException($"the sound card's name has a quotation mark in it: {card}");
        }

        _recorder = Start();
        _watchdog = new Timer(_ => EndIfHung(), state: null, LongestSilence, LongestSilence);
    }

    public int Channels { get; }

    public double SampleRateHz => RateHz;

    public string Fault =>
        $"the card '{_card}' gives no samples ({_complaint ?? "it has stalled"}); 'arecord -L' lists the cards";

    /// <summary>Waits for as long as the card is away. It gives 0 only when disposed of.</summary>
    public int Read(Span<float> samples)
    {
        _bytes = _bytes.Length == samples.Length * BytesPerSample ? _bytes : new byte[samples.Length * BytesPerSample];
        while (!TryFill(_bytes))
        {
            Stop();
            Thread.Sleep(RetryPause);
            lock (_lock)
            {
                if (_isClosed)
                {
                    return 0;
                }

                _recorder = TryStart();
            }
        }

        _complaint = null;
        for (int at = 0; at < samples.Length; at++)
        {
            samples[at] = BinaryPrimitives.ReadInt16LittleEndian(_bytes.AsSpan(at * BytesPerSample)) / 32768f;
        }

        return samples.Length / Channels;
    }

    public void Dispose()
    {
        lock (_lock)
        {
            _isClosed = true;
            _watchdog.Dispose();
            _recorder?.Kill();
        }
    }

    private bool TryFill(Span<byte> bytes)
    {
        int count = _recorder?.StandardOutput.BaseStream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false)
            ?? 0;
        Interlocked.Increment(ref _reads);
        return count == bytes.Length;
    }

    private Process? TryStart()
    {
        try
        {
            return Start();
        }
        catch (IOException failure)
        {
            _complaint = failure.Message;
            return null;
        }
    }

    private Process Start()
    {
        // Raw samples, since a WAV stream ends at 2 GB. They state no rate, so "plug" is there to convert that of a card
        // which cannot do ours: arecord would otherwise take the nearest, and every frequency would be wrong.
        string[] arguments =
        [
            $"--device=plug:\"{_card}\"",
            "--file-type=raw",
            "--format=S16_LE",
            $"--rate={RateHz}",
            $"--channels={Channels}",
            "--period-time=10000",
            "--buffer-time=500000",
            "--quiet",
        ];
        var recorder = new Process
        {
            StartInfo = new("arecord", arguments) { RedirectStandardOutput = true, RedirectStandardError = true },
        };
        recorder.ErrorDataReceived += (_, line) => _complaint = line.Data ?? _complaint;
        try
        {
            recorder.Start();
            recorder.BeginErrorReadLine();
            return recorder;
        }
        catch (Win32Exception)
        {
            recorder.Dispose();
            throw new IOException("a sound card is read through arecord, which cannot be started; install alsa-utils");
        }
    }

    private void Stop()
    {
        lock (_lock)
        {
            _recorder?.Kill();
            _recorder?.WaitForExit(RetryPause);
            _recorder?.StandardOutput.Dispose();
            _recorder?.Dispose();
            _recorder = null;
        }
    }

    // A driver can leave the recorder waiting for a card that has gone.
    private void EndIfHung()
    {
        lock (_lock)
        {
            long reads = Interlocked.Read(ref _reads);
            if (reads == _watchedReads)
            {
                _recorder?.Kill();
            }

            _watchedReads = reads;
        }
    }
}
