using EdgeFreqDetect.Core.Channels;
using EdgeFreqDetect.Core.Decision;
using EdgeFreqDetect.Core.Kernels;
using EdgeFreqDetect.Core.Numerics;
using EdgeFreqDetect.Core.Phasors;
using EdgeFreqDetect.Core.Samples;

namespace EdgeFreqDetect.Core.Interference;

/// <summary>
/// The tapered elements, from short to long. In lasting interference they are tested beside the plain ones, so the
/// shortest that rejects it decides, and the longest gives the readings.
/// </summary>
internal sealed class TaperedBank
{
    /// <summary>Ten cycles, as for class M of IEEE C37.118.1. It rejects tones from a fifth of nominal away.</summary>
    public const int LongestHops = 10 * Hop.PerCycle;

    // Two and a half cycles.
    private const int ShortestHops = 10;

    // The reading's window grows by this from one cycle to the next. At two cycles its middle would stand still.
    private const int StepHops = 6;

    private readonly ChannelBank _channels;
    private readonly FrequencyElement _plain;
    private readonly InterferenceWatch _watch;
    private int _usableHops;
    private bool _isResting;

    public TaperedBank(
        Kernel kernel,
        PhasorFilter filter,
        ChannelBank channels,
        FrequencyElement plain,
        DetectorSettings settings
    )
    {
        _channels = channels;
        _plain = plain;
        Elements = new TaperedElement[((LongestHops - ShortestHops) / StepHops) + 1];
        for (int i = 0; i < Elements.Length; i++)
        {
            var window = Window.ForInterference(ShortestHops + (i * StepHops));
            Elements[i] = new TaperedElement(kernel, filter, channels, window, settings);
        }

        _watch = new InterferenceWatch(plain, Brief, Longest, settings.NominalHz);
    }

    public TaperedElement[] Elements { get; }

    // Four cycles, like the plain window unless that is set otherwise.
    private TaperedElement Brief => Elements[1];

    private TaperedElement Longest => Elements[Elements.Length - 1];

    /// <summary>To be called at every hop, after the plain element has been tracked.</summary>
    public void TrackAndTest(bool endsCycle)
    {
        _usableHops = _channels.IsWhole(Hop.PerCycle) ? Hop.Older(_usableHops) : 0;
        _watch.Update(_channels.Unrest);
        if (_isResting && !_watch.IsLooking)
        {
            return;
        }

        _isResting = !_watch.IsLooking;
        foreach (TaperedElement element in Elements)
        {
            bool isWanted = element == Brief || element == Longest ? _watch.IsLooking : _watch.IsSuspected;
            if (isWanted && _usableHops > element.SpanHops - Hop.PerCycle)
            {
                element.Track(endsCycle);
            }
            else
            {
                element.Stop();
            }

            element.Verdict = _watch.IsPresent && element.IsTracking ? element.RunTest() : default;
        }
    }

    /// <summary>
    /// The element for the next reading. Its window grows step by step, so that the instants which the readings describe
    /// stay in order.
    /// </summary>
    public FrequencyElement NextReader(FrequencyElement last)
    {
        if (!_watch.IsPresent || !Longest.IsTracking || _plain.SpanHops > LongestHops)
        {
            return _plain;
        }

        int step = (last.SpanHops + StepHops - ShortestHops) / StepHops;
        return Elements[(int)Maths.Min(step, Elements.Length - 1)];
    }
}
