using System.Globalization;
using EdgeFreqDetect.Signals.Text;
using EdgeFreqDetect.Signals.Timing;

namespace EdgeFreqDetect.Signals.Cev;

/// <summary>
/// One reading of an event report's rows. The relay samples in step with the frequency that it tracks, so that sets the
/// time from each row to the next.
/// </summary>
/// <param name="header">The report's.</param>
/// <param name="lines">From the first row on.</param>
internal sealed class CevRows(CevHeader header, LineReader lines) : IRows
{
    // No relay tracks further than this share from nominal.
    private const double TrackingRange = 0.35;

    private readonly Cells _cells = new(',');
    private double _trackedHz = header.FrequencyHz;
    private double _nextSeconds;
    private bool _hasChecksums;
    private bool _isSound;
    private bool _hasEnded;

    /// <summary>In seconds.</summary>
    public double Stamp { get; private set; }

    /// <summary>Whether the tracked frequency has differed from the header's.</summary>
    public bool HasRateChanged { get; private set; }

    public double? TriggerSeconds { get; private set; }

    public long? FirstDamagedLine { get; private set; }

    public long MissingValues { get; private set; }

    public bool MoveNext()
    {
        // The rows end where the next part begins, with its name in quotes.
        if (
            _hasEnded
            || !lines.TryReadFilled(out ReadOnlySpan<char> line)
            || line is ['"', >= 'A' and <= 'Z', ..] or ['\u0003', ..]
        )
        {
            _hasEnded = true;
            return false;
        }

        // Some programs write reports with no true checksums. Those are believed, since nothing else can be done.
        bool addsUp = AddsUp(line);
        _hasChecksums |= addsUp;
        _isSound = _cells.Split(line).Count > header.TriggerColumn && (addsUp || !_hasChecksums);
        FirstDamagedLine ??= _isSound ? null : lines.LineNumber;

        double rowHz = header.FrequencyColumn < 0 ? double.NaN : Parse(header.FrequencyColumn);
        _trackedHz = Math.Abs((rowHz / header.NominalHz) - 1) < TrackingRange ? rowHz : _trackedHz;
        HasRateChanged |= _trackedHz != header.FrequencyHz;
        Stamp = _nextSeconds;
        _nextSeconds += 1 / (_trackedHz * header.SamplesPerCycle);

        // A star marks the largest current, and hides the trigger's mark if that is the same row.
        ReadOnlySpan<char> mark = _cells[header.TriggerColumn];
        TriggerSeconds = mark is ">" || (mark is "*" && TriggerSeconds is null) ? Stamp : TriggerSeconds;
        return true;
    }

    public float ValueOf(int channel)
    {
        double value = Parse(channel);
        MissingValues += double.IsNaN(value) ? 1 : 0;
        return (float)value;
    }

    // In hexadecimal, the first channel in the highest bit. A row between two status samples has only its checksum there.
    public void ReadStatus(Span<bool?> states)
    {
        ReadOnlySpan<char> digits = _cells[header.TriggerColumn + 1];
        bool isWhole = _isSound && _cells.Count > header.TriggerColumn + 2 && 4 * digits.Length >= states.Length;
        for (int channel = 0; isWhole && channel < states.Length; channel++)
        {
            if (header.StatusNames[channel] != "*" && char.IsAsciiHexDigit(digits[channel / 4]))
            {
                int nibble = int.Parse(
                    digits.Slice(channel / 4, 1),
                    NumberStyles.HexNumber,
                    CultureInfo.InvariantCulture
                );
                states[channel] = (nibble & (8 >> (channel % 4))) != 0;
            }
        }
    }

    // The checksum is the sum of all the bytes before it, in 16 bits. That includes any leading spaces, which are gone.
    private static bool AddsUp(ReadOnlySpan<char> line)
    {
        const int MaxLeadingSpaces = 8;
        int end = line.LastIndexOf(',') + 1;
        if (
            !ushort.TryParse(
                line[end..].Trim('"'),
                NumberStyles.HexNumber,
                CultureInfo.InvariantCulture,
                out ushort rest
            )
        )
        {
            return false;
        }

        foreach (char character in line[..end])
        {
            rest -= character;
        }

        return rest % ' ' == 0 && rest <= MaxLeadingSpaces * ' ';
    }

    private double Parse(int cell) =>
        _isSound
        && double.TryParse(_cells[cell], NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && float.IsFinite((float)value)
            ? value
            : double.NaN;
}
