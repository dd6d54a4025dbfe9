using System.Text;
using EdgeFreqDetect.Signals.Files;
using EdgeFreqDetect.Signals.Records;
using EdgeFreqDetect.Signals.Text;
using EdgeFreqDetect.Signals.Timing;

namespace EdgeFreqDetect.Signals.Cev;

/// <summary>A compressed event report of an SEL relay.</summary>
internal sealed class CevRecord : IRecord
{
    private readonly ByteSource _bytes;
    private readonly Encoding _encoding;
    private readonly CevHeader _header;
    private readonly long _headerLines;
    private readonly RowTiming _timing;
    private readonly long? _firstDamagedLine;
    private CevRows _rows;

    public CevRecord(ByteSource bytes, RecordingOptions options)
    {
        _bytes = bytes;
        _encoding = options.Encoding ?? TextEncodings.Guess(bytes.Peek(4096));
        using var lines = new LineReader(bytes.Open(), _encoding);
        _header = new CevHeader(lines);
        _headerLines = lines.LineNumber;

        _rows = new CevRows(_header, lines);
        while (_rows.MoveNext()) { }

        (_firstDamagedLine, Origin) = (_rows.FirstDamagedLine, _header.OriginWith(_rows.TriggerSeconds));
        double rateHz = options.RateHz ?? (_header.FrequencyHz * _header.SamplesPerCycle);
        bool isEven = options.RateHz is not null || !_rows.HasRateChanged;
        _timing = new RowTiming(OpenRows(), isEven ? new EvenClock(rateHz) : new TrackingClock());
        RecordLimits.CheckRate(_timing.UsualRateHz);
        if (_timing.Rows == 0)
        {
            throw new InvalidDataException("the record has no samples");
        }
    }

    public IReadOnlyList<ChannelInfo> Channels => _header.Channels;

    public IReadOnlyList<string> StatusChannels => _header.StatusNames;

    public double? NominalHz => _header.NominalHz;

    public DateTimeOffset? StartUtc => null;

    public double? Seconds => _timing.Seconds;

    public double SampleRateHz => _timing.UsualRateHz;

    public RecordOrigin Origin { get; }

    public long MissingValues => _rows.MissingValues;

    public IEnumerable<string> Warnings =>
        new[]
        {
            _firstDamagedLine is { } line
                ? $"line {line} is damaged; it and any others like it were taken as gaps"
                : null,
            Math.Abs(_timing.Rows - _header.DeclaredRows) > 0
                ? $"the report declares {_header.DeclaredRows} samples but holds {_timing.Rows}"
                : null,
        }.OfType<string>();

    public EvenSamples Open(IReadOnlyList<int> channels, double nominalHz, bool isFinal = false)
    {
        _rows = OpenRows();
        return _timing.Grid(_rows, channels, nominalHz);
    }

    public IEnumerable<StatusChange> ReadStatusChanges() => _timing.StatusChanges(OpenRows(), StatusChannels.Count);

    public void Dispose() => _bytes.Dispose();

    private CevRows OpenRows()
    {
        var lines = new LineReader(_bytes.Open(), _encoding);
        while (lines.LineNumber < _headerLines && lines.TryRead(out _)) { }

        return new CevRows(_header, lines);
    }

    private sealed class TrackingClock : IRowClock
    {
        public double? RateHz => null;

        public Func<IRows, double> Start() => rows => rows.Stamp;
    }
}
