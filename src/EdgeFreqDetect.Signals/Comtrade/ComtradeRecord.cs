using System.Text;
using EdgeFreqDetect.Signals.Files;
using EdgeFreqDetect.Signals.Records;
using EdgeFreqDetect.Signals.Text;
using EdgeFreqDetect.Signals.Timing;

namespace EdgeFreqDetect.Signals.Comtrade;

/// <summary>A COMTRADE record: a configuration, and data that start somewhere in a file.</summary>
internal sealed class ComtradeRecord : IRecord
{
    private readonly ComtradeConfig _config;
    private readonly ByteSource _data;
    private readonly long _offset;
    private readonly Encoding _encoding;
    private readonly RowTiming _timing;
    private readonly string? _clockWarning;
    private readonly string? _damage;
    private DataRows? _rows;

    public ComtradeRecord(ComtradeConfig config, ByteSource data, long offset, double? rateHz)
    {
        (_config, _data, _offset) = (config, data, offset);
        _encoding = TextEncodings.Guess(data.Peek(64, offset));
        if (config.Format != DataFormat.Ascii)
        {
            BinaryLayout.Check(config, data.Peek(BinaryLayout.BytesToCheck(config), offset));
        }

        if (!OpenRows(readsValues: false).MoveNext())
        {
            throw new InvalidDataException("the record has no samples");
        }

        (IRowClock clock, _clockWarning) = new ComtradeTime(config, OpenRows).Choose(rateHz);
        DataRows rows = OpenRows(readsValues: false);
        _timing = new RowTiming(rows, clock);
        _damage = rows.Damage;
        RecordLimits.CheckRate(_timing.UsualRateHz);
        Channels = [.. config.Analogs.Select(channel => channel.Info)];
    }

    public IReadOnlyList<ChannelInfo> Channels { get; }

    public IReadOnlyList<string> StatusChannels => _config.StatusNames;

    public double? NominalHz => _config.LineHz;

    public DateTimeOffset? StartUtc => Seconds < 1e9 ? _config.StartUtc : null;

    public double? Seconds => _timing.Seconds;

    public double SampleRateHz => _timing.UsualRateHz;

    public string Header { get; init; } = "";

    public RecordOrigin Origin => _config.Origin with { Header = Header };

    public long MissingValues => _rows?.MissingValues ?? 0;

    // Devices that number from 0 often declare one row too few.
    public IEnumerable<string> Warnings =>
        new[]
        {
            _clockWarning,
            _damage,
            _timing.Rows < _config.DeclaredRows
                ? $"the record is truncated: it holds {_timing.Rows} of the {_config.DeclaredRows} samples that it declares"
                : null,
            _timing.Rows > _config.DeclaredRows + 1 && _config.DeclaredRows > 0
                ? $"the record declares {_config.DeclaredRows} samples but holds {_timing.Rows}; all were read"
                : null,
        }.OfType<string>();

    public EvenSamples Open(IReadOnlyList<int> channels, double nominalHz, bool isFinal = false)
    {
        _rows = OpenRows(readsValues: true);
        return _timing.Grid(_rows, channels, nominalHz);
    }

    public IEnumerable<StatusChange> ReadStatusChanges() =>
        _timing.StatusChanges(OpenRows(readsValues: true), _config.StatusChannels);

    public void Dispose() => _data.Dispose();

    private DataRows OpenRows(bool readsValues) =>
        _config.Format == DataFormat.Ascii
            ? new AsciiRows(_config, new LineReader(_data.Open(offset: _offset), _encoding), readsValues)
            : new BinaryRows(_config, new BufferedStream(_data.Open(offset: _offset), 1 << 16));
}
