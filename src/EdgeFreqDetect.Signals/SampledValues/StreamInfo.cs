using System.Text;

namespace EdgeFreqDetect.Signals.SampledValues;

/// <summary>A stream of Sampled Values, as far as it has been listened to.</summary>
public sealed class StreamInfo
{
    // IEC 61850-9-2LE: four currents in milliamperes, then four voltages in hundredths of a volt.
    private static readonly ChannelInfo[] UsualChannels =
    [
        .. from kind in "IV"
        from phase in "abcn"
        select new ChannelInfo($"{kind}{phase}", kind == 'I' ? "A" : "V", $"{char.ToUpperInvariant(phase)}"),
    ];

    private readonly byte[] _name;
    private readonly long _source;

    internal StreamInfo(in SampledValueFrame frame, in WireSample sample)
    {
        _name = sample.Name.ToArray();
        _source = frame.Source;
        Name = Encoding.Latin1.GetString(sample.Name);
        ChannelCount = sample.Channels;
        Levels = new ChannelLevels(sample.Channels);
    }

    /// <summary>Its svID.</summary>
    public string Name { get; }

    /// <summary>The sender's MAC address.</summary>
    public string Source =>
        string.Join(':', Enumerable.Range(0, 6).Select(at => $"{(_source >> (40 - (8 * at))) & 0xFF:x2}"));

    /// <summary>In amperes and volts for 9-2LE's eight. Any other set has no known layout, and is in counts.</summary>
    public IReadOnlyList<ChannelInfo> Channels =>
        HasUsualLayout
            ? UsualChannels
            : [.. Enumerable.Range(1, ChannelCount).Select(number => new ChannelInfo($"value {number}"))];

    /// <summary>NaN if it cannot be told.</summary>
    public double RateHz => Pace.RateHz;

    /// <summary>How many samples were heard.</summary>
    public long Samples => Pace.Samples;

    /// <summary>Whether all its frames were flagged as simulated.</summary>
    public bool IsSimulated { get; internal set; } = true;

    internal CounterPace Pace { get; } = new();

    internal int ChannelCount { get; }

    internal ChannelLevels Levels { get; }

    internal bool HasUsualLayout => ChannelCount == UsualChannels.Length && !Levels.HasSetAcrossUsualBorder;

    /// <summary>A name that no other stream has: svID@MAC.</summary>
    public override string ToString() => $"{Name}@{Source}";

    internal bool IsCalled(string name) => name == Name || name.Equals(ToString(), StringComparison.OrdinalIgnoreCase);

    internal bool IsFrom(in SampledValueFrame frame) => frame.Source == _source;

    internal bool Owns(in SampledValueFrame frame, in WireSample sample) =>
        IsFrom(frame) && sample.Name.SequenceEqual(_name);

    internal static double UsualUnitsPerCount(int channel) => UsualChannels[channel].Unit == "A" ? 0.001 : 0.01;
}
