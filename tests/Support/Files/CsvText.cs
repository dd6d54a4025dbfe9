namespace EdgeFreqDetect.Tests.Support;

/// <summary>A steady tone as a table, given how to write a row from its time and value.</summary>
internal static class CsvText
{
    public const double TrueHz = 50.02;

    public static string Table(
        string header,
        Func<double, double, string> row,
        double rateHz = 2400,
        double seconds = 1
    ) =>
        header
        + string.Join(
            '\n',
            Enumerable
                .Range(0, (int)(rateHz * seconds))
                .Select(n => row(n / rateHz, 325 * Math.Cos((2 * Math.PI * TrueHz * n / rateHz) + 1)))
                .Where(line => line is not null)
        );
}
