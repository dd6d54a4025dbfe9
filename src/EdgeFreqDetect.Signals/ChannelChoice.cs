using EdgeFreqDetect.Core;
using EdgeFreqDetect.Signals.Records;
using EdgeFreqDetect.Signals.Simulation;

namespace EdgeFreqDetect.Signals;

/// <summary>
/// The channels of a <see cref="Recording"/> that are to be measured, and their nominal frequency. It is good while the
/// recording is open.
/// </summary>
public sealed class ChannelChoice
{
    // Small steps keep a live pipe's results prompt, and let a gap's skipped time land inside the gap.
    private const int FramesAtOnce = 256;

    // Fixed point's full scale, over the peak. Of a pipe only the start is known, so there is room for it to grow.
    private const double HeadroomOfFile = 1.01;
    private const double HeadroomOfPipe = 16;

    private readonly IRecord _record;

    internal ChannelChoice(IRecord record, int[] indexes, int[] leftOut, double nominalHz, double toneHz)
    {
        _record = record;
        Indexes = indexes;
        LeftOut = leftOut;
        NominalHz = nominalHz;
        ToneHz = toneHz;
    }

    /// <summary>Into <see cref="Recording.Channels"/>. Empty if the file holds nothing but control signals.</summary>
    public IReadOnlyList<int> Indexes { get; }

    /// <summary>The chosen channels.</summary>
    public IEnumerable<ChannelInfo> Channels => Indexes.Select(index => _record.Channels[index]);

    /// <summary>
    /// Where no mains waveform was found, the channels that were passed over as control signals or interference.
    /// </summary>
    public IReadOnlyList<int> LeftOut { get; }

    /// <summary>For each of <see cref="Recording.Channels"/>, why it was chosen or left out, in words for people.</summary>
    public IReadOnlyList<string> Reasons { get; internal init; } = [];

    /// <summary>Null unless some channels were found to be at another frequency than others. Then it says which, for people.</summary>
    public string? OtherGrid { get; internal init; }

    /// <summary>As given, stated or found.</summary>
    public double NominalHz { get; }

    /// <summary>The signal's frequency at the start. NaN if there is none, or if there was no need to look.</summary>
    public double ToneHz { get; }

    /// <summary>Starts a detector at the first sample.</summary>
    /// <param name="settings">
    /// The nominal frequency, the channels, the rate and the full scale are the recording's, whatever these say.
    /// </param>
    /// <exception cref="InvalidDataException">No channel was chosen, or the rate is out of range.</exception>
    public DetectorFeed Detect(DetectorSettings? settings = null)
    {
        settings ??= new DetectorSettings();
        bool needsFullScale = settings.Arithmetic == Arithmetic.FixedPoint || settings.Kind == DetectorKind.Compact;
        double peak = needsFullScale ? MeasurePeak() : 0;
        double headroom = _record.Seconds is null ? HeadroomOfPipe : HeadroomOfFile;
        var fitted = new DetectorSettings(settings)
        {
            NominalHz = NominalHz,
            FullScale = peak > 0 ? peak * headroom : settings.FullScale,
            CurrentChannels = Channels.Select((channel, at) => channel.Kind == ChannelKind.Current ? 1 << at : 0).Sum(),
        };
        return new DetectorFeed(Open(isFinal: true), fitted, FramesAtOnce);
    }

    /// <summary>
    /// Starts at the first sample, on an even grid, with NaN where one is missing. Most of a long gap is left out.
    /// </summary>
    /// <exception cref="InvalidDataException">No channel was chosen.</exception>
    public ISampleReader ReadSamples() => Open(isFinal: true);

    /// <summary>
    /// The channels as analog signals for a simulated ADC, turned up or down to a peak of 1, and how long they last.
    /// </summary>
    /// <exception cref="InvalidOperationException">
    /// The recording is a pipe, whose peak cannot be known beforehand.
    /// </exception>
    public (IWaveform Waveform, double Seconds) ToWaveform()
    {
        double seconds = _record.Seconds
            ?? throw new InvalidOperationException("The peak of a pipe cannot be known beforehand.");
        double peak = MeasurePeak();
        var waveform = new RecordedWaveform(Open(isFinal: false), NominalHz, gain: peak > 0 ? 1 / peak : 1);
        return (waveform, Math.Max(0, seconds - RecordedWaveform.EdgeSeconds(_record.SampleRateHz)));
    }

    // Of a pipe, only as far as the first stretch that is not silent.
    private double MeasurePeak()
    {
        var input = new DetectorInput(Open(isFinal: false), NominalHz);
        float peak = 0;
        while ((_record.Seconds is not null || peak == 0) && input.ReadNext() is { IsEmpty: false } samples)
        {
            foreach (float sample in samples)
            {
                peak = float.IsFinite(sample) ? Math.Max(peak, Math.Abs(sample)) : peak;
            }
        }

        return peak;
    }

    private EvenSamples Open(bool isFinal) =>
        Indexes.Count > 0
            ? _record.Open(Indexes, NominalHz, isFinal)
            : throw new InvalidDataException("no mains waveform was found");
}
