using System.Buffers.Binary;

namespace EdgeFreqDetect.Signals.Comtrade;

/// <summary>
/// Binary rows, little-endian: sample number (4 bytes), timestamp (4), analog codes (2 or 4 each), status words (2
/// each).
/// </summary>
internal sealed class BinaryRows(ComtradeConfig config, Stream stream) : DataRows(config)
{
    public const int HeaderBytes = 8;

    private const double StampRange = 4_294_967_296;

    // A larger step in the sample numbers is not lost rows, but bytes that are no row at all.
    private const uint MaxNumberStep = 1 << 16;
    private const int StrayRowsToStop = 4;

    private readonly byte[] _row = new byte[RowBytes(config)];
    private uint? _previousNumber;
    private bool _isNumbered;
    private int _strayRows;
    private long _rows;
    private double _wraps;
    private double _previousStamp;

    public static int ValueBytes(ComtradeConfig config) => config.Format == DataFormat.Binary ? 2 : 4;

    public static int RowBytes(ComtradeConfig config) =>
        HeaderBytes + (ValueBytes(config) * config.Analogs.Count) + (2 * ((config.StatusChannels + 15) / 16));

    public override bool MoveNext()
    {
        if (stream.ReadAtLeast(_row, _row.Length, throwOnEndOfStream: false) < _row.Length)
        {
            return false;
        }

        uint number = BinaryPrimitives.ReadUInt32LittleEndian(_row),
            stamp = BinaryPrimitives.ReadUInt32LittleEndian(_row.AsSpan(4));
        uint? step = number - _previousNumber;
        bool isStray =
            _isNumbered
            && step is 0 or > MaxNumberStep
            && (number > 1 || step == 0 || !_row.AsSpan().ContainsAnyExcept((byte)0));
        (_isNumbered, _previousNumber, _strayRows) = (_isNumbered || step == 1, number, isStray ? _strayRows + 1 : 0);

        // Past the declared end, stray bytes are padding.
        if (isStray && (_rows >= Config.DeclaredRows || _strayRows == StrayRowsToStop))
        {
            Damage =
                _rows < Config.DeclaredRows
                    ? $"the data are damaged from row {_rows + 2 - _strayRows} on, where the sample numbers stop counting"
                    : null;
            return false;
        }

        _rows++;
        (Number, Stamp) = isStray
            ? (double.NaN, double.NaN)
            : (number, stamp == uint.MaxValue ? double.NaN : Unwrap(stamp));
        return true;
    }

    // The first channel is the lowest bit of the first word.
    public override void ReadStatus(Span<bool?> states)
    {
        ReadOnlySpan<byte> words = _row.AsSpan(HeaderBytes + (Config.Analogs.Count * ValueBytes(Config)));
        for (int channel = 0; _strayRows == 0 && channel < states.Length; channel++)
        {
            states[channel] = (words[channel / 8] & (1 << (channel % 8))) != 0;
        }
    }

    protected override double CodeOf(int channel)
    {
        ReadOnlySpan<byte> bytes = _row.AsSpan(HeaderBytes + (channel * ValueBytes(Config)));
        return _strayRows > 0
            ? double.NaN
            : Config.Format switch
            {
                // The lowest code marks a missing sample, unless a 16-bit channel's range includes it and it is
                // clipping.
                DataFormat.Binary => BinaryPrimitives.ReadInt16LittleEndian(bytes) is var code
                && (code > short.MinValue || Config.Analogs[channel].Min <= short.MinValue)
                    ? code
                    : double.NaN,
                DataFormat.Binary32 => BinaryPrimitives.ReadInt32LittleEndian(bytes) is > int.MinValue and var code
                    ? code
                    : double.NaN,
                _ => BinaryPrimitives.ReadSingleLittleEndian(bytes)
                    is > float.MinValue
                        and < float.MaxValue
                        and var code
                    ? code
                    : double.NaN,
            };
    }

    // Nanoseconds overflow 32 bits in 4.3 s. A signed counter that goes below 0 overflows them the other way.
    private double Unwrap(uint stamp)
    {
        double fall = _previousStamp - stamp;
        _wraps += Math.Abs(fall) > 0.9 * StampRange ? Math.Sign(fall) * StampRange : 0;
        _previousStamp = stamp;
        return _wraps + stamp;
    }
}
