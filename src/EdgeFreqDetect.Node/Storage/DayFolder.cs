using System.Globalization;
using EdgeFreqDetect.Node.Disk;

namespace EdgeFreqDetect.Node.Storage;

/// <summary>A folder of <see cref="DayFile"/>s, under a quota. Other files in it are never counted or deleted.</summary>
internal sealed class DayFolder(string parent, long quotaBytes)
{
    // A leap year and the day that is under way.
    private const int MaxDays = 367;

    private const string NameFormat = "yyyy-MM-dd'.means'";

    private readonly string _directory = Path.Combine(parent, "history");
    private long? _dayWithRoom;

    /// <summary>The days that have a file, counted from 1970, oldest first.</summary>
    public long[] Days() =>
        Directory.Exists(_directory)
            ? [.. Directory.EnumerateFiles(_directory).Select(DayOf).OfType<long>().Order()]
            : [];

    public IEnumerable<TenSecondMean> Read(long day) => DayFile.Read(PathOf(day), day);

    public void Append(long day, IReadOnlyList<TenSecondMean> means, bool flushesToDisk)
    {
        Directory.CreateDirectory(_directory);
        if (day != _dayWithRoom)
        {
            MakeRoomFor(day);
        }

        // A clock that is set back makes a day longer than the room that was made for it.
        if (DayFile.Append(PathOf(day), means, flushesToDisk) > DayFile.FullBytes)
        {
            MakeRoomFor(day);
        }
    }

    /// <exception cref="IOException">A write would fail now.</exception>
    public void Probe() => DiskProbe.Check(_directory);

    /// <summary>A sentence on what is wrong with a day's file, or null.</summary>
    public string? FindDamage(long day)
    {
        try
        {
            return DayFile.FindDamage(PathOf(day), day) is { } damage ? $"{PathOf(day)} is damaged: {damage}" : null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return $"{PathOf(day)} is damaged: {failure.Message}";
        }
    }

    public void Delete(long day) => File.Delete(PathOf(day));

    private static long? DayOf(string path) =>
        DateTime.TryParseExact(
            Path.GetFileName(path),
            NameFormat,
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out DateTime date
        )
        && date >= DateTime.UnixEpoch
            ? (date - DateTime.UnixEpoch).Days
            : null;

    private string PathOf(long day) =>
        Path.Combine(_directory, DateTime.UnixEpoch.AddDays(day).ToString(NameFormat, CultureInfo.InvariantCulture));

    private long LengthOf(long day) => new FileInfo(PathOf(day)) is { Exists: true } file ? file.Length : 0;

    // A file goes when there are too many, never for its date. So a clock that jumps years ahead costs only one day.
    private void MakeRoomFor(long day)
    {
        long bytes = Math.Max(DayFile.FullBytes, LengthOf(day));
        int days = 1;
        foreach (long other in Days().Where(other => other != day).OrderDescending())
        {
            bytes += LengthOf(other);
            days++;
            if (bytes > quotaBytes || days > MaxDays)
            {
                Delete(other);
            }
        }

        _dayWithRoom = day;
    }
}
