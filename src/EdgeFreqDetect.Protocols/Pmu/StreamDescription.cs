using EdgeFreqDetect.Node.Phasors;
using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Protocols.Pmu;

/// <summary>The frames that describe a node's stream: the header and the configurations. Thread-safe.</summary>
internal sealed class StreamDescription
{
    private const int PolarFloatPhasors = 0b0011;
    private const int FloatFrequency = 0b1000;
    private const int BitsInDigitalWord = 16;

    // Floats need no scale, but a client that applies it anyway must get 1.
    private const int UnitScale = 100_000;

    // What CFG-3 says of a phasor.
    private const int PositiveSequence = 1;
    private const int PhaseA = 4;
    private const int Current = 8;

    private readonly NodeSettings _settings;
    private readonly IReadOnlyList<PhasorLabel> _phasors;
    private readonly int _reportsPerSecond;
    private readonly string[] _alarms;
    private readonly byte[] _body2;
    private readonly byte[] _body3;

    public StreamDescription(NodeSettings settings, PhasorReporter reporter, int reportsPerSecond)
    {
        (_settings, _phasors, _reportsPerSecond) = (settings, reporter.List.Labels, reportsPerSecond);
        _alarms = [Names.Under, Names.Over, .. settings.Stages.Select(stage => stage.Name)];
        _body2 = Body2();
        _body3 = Body3(reporter.WindowSeconds);

        // Earlier releases sent this checksum, so their clients see no change until there is one.
        ChangeCount = (ushort)(FrameWriter.Checksum(_body2) + reportsPerSecond);
    }

    /// <summary>Differs whenever a client must read the configuration again.</summary>
    public string Content => Convert.ToBase64String([.. _body2, .. _body3, (byte)_reportsPerSecond]);

    public ushort ChangeCount { get; set; }

    private IEnumerable<string> ChannelNames =>
        _phasors
            .Select(phasor => phasor.Name)
            .Concat(
                Enumerable.Range(0, BitsInDigitalWord).Select(bit => _alarms.ElementAtOrDefault(bit) ?? $"unused {bit}")
            );

    /// <summary>CFG-1 and CFG-2 are alike, since a client cannot choose among the channels.</summary>
    public byte[] Frame(FrameType type, DateTimeOffset utc, TimeQuality time)
    {
        var body = new FrameWriter();
        if (type == FrameType.Header)
        {
            body.Text($"EdgeFreqDetect node {_settings.DeviceId}, source {_settings.Adc.Source}. Not a certified PMU.");
        }
        else
        {
            body.Bytes(type == FrameType.Configuration3 ? _body3 : _body2);
            body.Word(ChangeCount);
            body.Word(_reportsPerSecond);
        }

        return body.ToFrame(type, _settings.Pmu.Id, utc, time.Code);
    }

    // Each body goes as far as the change count.
    private byte[] Body2()
    {
        var body = new FrameWriter();
        body.DoubleWord(FrameWriter.TimeBase);
        body.Word(1); // One PMU.
        body.Name(_settings.DeviceId ?? "");
        body.Word(_settings.Pmu.Id);
        WriteFormatAndNames(body, body.Name);
        foreach (PhasorLabel phasor in _phasors)
        {
            body.DoubleWord((phasor.IsCurrent ? 1 << 24 : 0) | UnitScale);
        }

        WriteDigitalMasks(body);
        WriteNominal(body);
        return body.Body.ToArray();
    }

    private byte[] Body3(double windowSeconds)
    {
        var body = new FrameWriter();
        body.Word(0); // It is not split into several frames.
        body.DoubleWord(FrameWriter.TimeBase);
        body.Word(1); // One PMU.
        body.LongName(_settings.DeviceId ?? "");
        body.Word(_settings.Pmu.Id);
        body.Bytes(new byte[16]); // It has no global ID.
        WriteFormatAndNames(body, body.LongName);
        foreach (PhasorLabel phasor in _phasors)
        {
            body.Word(0); // Nothing was done to it after it was measured.
            body.Byte(
                (phasor.IsCurrent ? Current : 0)
                    | (phasor.IsPositiveSequence ? PositiveSequence : PhaseA + phasor.Phase)
            );
            body.Byte(0); // For the user.
            body.Real(1); // Its scale,
            body.Real(0); // and its angle's offset.
        }

        WriteDigitalMasks(body);

        // Latitude, longitude and elevation are unknown.
        body.Real(double.PositiveInfinity);
        body.Real(double.PositiveInfinity);
        body.Real(double.PositiveInfinity);
        body.Byte(_settings.Detector.IsTapered ? 'M' : 'P');

        // The window is symmetric, so its group delay is half its length.
        int windowMicroseconds = (int)Math.Round(1e6 * windowSeconds);
        body.DoubleWord(windowMicroseconds);
        body.DoubleWord(windowMicroseconds / 2);
        WriteNominal(body);
        return body.Body.ToArray();
    }

    private void WriteFormatAndNames(FrameWriter body, Action<string> writeName)
    {
        body.Word(PolarFloatPhasors | (_settings.Pmu.HasIntegerFrequency ? 0 : FloatFrequency));
        body.Word(_phasors.Count);
        body.Word(0); // No analog values.
        body.Word(1); // One digital word.
        foreach (string name in ChannelNames)
        {
            writeName(name);
        }
    }

    private void WriteDigitalMasks(FrameWriter body)
    {
        body.Word(0); // Every bit is normally off.
        body.Word((1 << _alarms.Length) - 1); // The bits in use.
    }

    private void WriteNominal(FrameWriter body) => body.Word(_settings.Detector.NominalHz == 50 ? 1 : 0);
}
