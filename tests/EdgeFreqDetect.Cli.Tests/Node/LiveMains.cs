using System.Diagnostics;

namespace EdgeFreqDetect.Cli.Tests;

/// <summary>A recorder that writes 60 Hz mains as a WAV stream, in real time.</summary>
internal sealed class LiveMains
{
    private const int RateHz = 2880;

    public volatile float Amplitude = 0.5f;
    public volatile bool IsStalled;

    /// <summary>How many turns the angle has gained on 60 Hz, by the seconds since the start.</summary>
    public Func<double, double> TurnsGained { get; init; } = _ => 0;

    /// <summary>It ends when the reader has gone.</summary>
    public void Start(Stream pipe) =>
        new Thread(() => Record.Exception(() => Write(pipe))) { IsBackground = true }.Start();

    private void Write(Stream pipe)
    {
        pipe.Write(WavBytes.Riff(WavBytes.Format(1, RateHz, bits: 16), WavBytes.Chunk("data", [], int.MaxValue)));
        var clock = Stopwatch.StartNew();
        for (int written = 0; pipe.CanWrite; Thread.Sleep(20))
        {
            int due = (int)(clock.Elapsed.TotalSeconds * RateHz);
            float[] samples =
            [
                .. Enumerable
                    .Range(written, due - written)
                    .Select(n =>
                        Amplitude
                        * (float)Math.Sin(2 * Math.PI * ((60.0 * n / RateHz) + TurnsGained((double)n / RateHz)))
                    ),
            ];
            pipe.Write(IsStalled ? [] : WavBytes.Encode(samples, bits: 16, isFloat: false));
            pipe.Flush();
            written = due;
        }
    }
}
