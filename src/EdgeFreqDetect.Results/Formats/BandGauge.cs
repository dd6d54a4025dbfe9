namespace EdgeFreqDetect.Results.Formats;

/// <summary>Draws a range of frequencies against the normal band, on one line of text.</summary>
public sealed class BandGauge(DetectorSettings settings)
{
    private const int HalfWidth = 15;
    private const int Width = (2 * HalfWidth) + 1;
    private const int ColumnsToEdge = 3;
    private const double MinHzPerColumn = 0.005;

    private readonly double _hzPerColumn = Math.Max(MinHzPerColumn, settings.DeadbandHz / ColumnsToEdge);

    public string Scale
    {
        get
        {
            string low = FormattableString.Invariant($"{settings.NominalHz - (HalfWidth * _hzPerColumn):0.###}");
            string middle = FormattableString.Invariant($"{settings.NominalHz:0.###}");
            string high = FormattableString.Invariant($"{settings.NominalHz + (HalfWidth * _hzPerColumn):0.###}");
            string left = low.PadRight(Math.Max(0, HalfWidth - (middle.Length / 2))) + middle;
            return left + high.PadLeft(Math.Max(0, Width - left.Length));
        }
    }

    /// <summary>Bars for the edges, a star for the mean, and dashes from the lowest to the highest reading.</summary>
    public string Draw(in ReadingTally readings)
    {
        Span<char> line = stackalloc char[Width];
        line.Fill(' ');
        line[ColumnOf(settings.NominalHz - settings.DeadbandHz)] = '|';
        line[ColumnOf(settings.NominalHz + settings.DeadbandHz)] = '|';
        if (readings.Measured > 0)
        {
            line[ColumnOf(readings.MinHz)..(ColumnOf(readings.MaxHz) + 1)].Replace(' ', '-');
            int mean = ColumnOf(readings.MeanHz);
            line[mean] =
                mean == 0 ? '<'
                : mean == Width - 1 ? '>'
                : '*';
        }

        return new string(line);
    }

    private int ColumnOf(double frequencyHz) =>
        HalfWidth
        + (int)Math.Round(Math.Clamp((frequencyHz - settings.NominalHz) / _hzPerColumn, -HalfWidth, HalfWidth));
}
