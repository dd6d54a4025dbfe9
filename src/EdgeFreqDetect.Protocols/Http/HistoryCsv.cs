using System.Globalization;
using System.Text.Unicode;
using EdgeFreqDetect.Node.Storage;

namespace EdgeFreqDetect.Protocols.Http;

/// <summary>The history as a table: a row every ten seconds, from the first mean in a span to the last.</summary>
internal static class HistoryCsv
{
    private const int BufferBytes = 1 << 14;
    private const int LongestRowBytes = 256;

    /// <summary>It makes no garbage for each row, since the collector's pauses are the sampling thread's too.</summary>
    public static async Task Write(Stream output, IEnumerable<TenSecondMean> means, CancellationToken cancel)
    {
        await output.WriteAsync(
            "utc,mean_hz,min_hz,max_hz,measured_share,in_band_share,time_synchronised\n"u8.ToArray(),
            cancel
        );
        byte[] buffer = new byte[BufferBytes];
        int length = 0;
        foreach (TenSecondMean mean in WithEmptySlots(means))
        {
            length += WriteRow(buffer.AsSpan(length), mean);
            if (length > BufferBytes - LongestRowBytes)
            {
                await output.WriteAsync(buffer.AsMemory(0, length), cancel);
                length = 0;
            }
        }

        await output.WriteAsync(buffer.AsMemory(0, length), cancel);
    }

    private static IEnumerable<TenSecondMean> WithEmptySlots(IEnumerable<TenSecondMean> means)
    {
        long? next = null;
        foreach (TenSecondMean mean in means)
        {
            for (long slot = next ?? mean.Slot; slot < mean.Slot; slot++)
            {
                yield return new TenSecondMean(slot, mean.NominalHz);
            }

            yield return mean;
            next = mean.Slot + 1;
        }
    }

    private static int WriteRow(Span<byte> row, in TenSecondMean mean)
    {
        CultureInfo invariant = CultureInfo.InvariantCulture;
        DateTime start = TenSecondMean.StartOf(mean.Slot);
        int length;
        if (mean.MeasuredShare == 0)
        {
            Utf8.TryWrite(row, invariant, $"{start:s}Z,,,,0,,\n", out length);
            return length;
        }

        double inBand = mean.NormalShare / mean.MeasuredShare;
        string synchronised = mean.IsSynchronised ? "true" : "false";
        Utf8.TryWrite(
            row,
            invariant,
            $"{start:s}Z,{mean.MeanHz:F5},{mean.MinHz:F5},{mean.MaxHz:F5},{mean.MeasuredShare:F3},{inBand:F3},{synchronised}\n",
            out length
        );
        return length;
    }
}
