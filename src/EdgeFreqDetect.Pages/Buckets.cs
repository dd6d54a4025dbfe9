namespace EdgeFreqDetect.Pages;

/// <summary>
/// Rows of values against time, in a bounded number of buckets. Each keeps its extremes, so no dip is averaged away. Not
/// thread-safe.
/// </summary>
/// <param name="capacity">How many buckets there are at most, apart from the pinned ones.</param>
/// <param name="rowsPerBucket">At first.</param>
/// <param name="isSliding">Whether it forgets the oldest bucket when full, or merges neighbours.</param>
public sealed class Buckets(int capacity, long rowsPerBucket, bool isSliding)
{
    private readonly List<Bucket> _buckets = [];
    private int _pinned;

    public IReadOnlyList<Bucket> All => _buckets;

    /// <param name="seconds">The row's time.</param>
    /// <param name="values">NaN where there is none.</param>
    /// <param name="isPinned">Whether the row is to keep a bucket to itself for good.</param>
    public void Add(double seconds, ReadOnlySpan<double> values, bool isPinned = false)
    {
        if (!isPinned && !LastHasRoom() && _buckets.Count - _pinned >= capacity)
        {
            MakeRoom();
        }

        if (isPinned || !LastHasRoom())
        {
            _buckets.Add(new Bucket(seconds, values.Length, isPinned));
            _pinned += isPinned ? 1 : 0;
        }

        _buckets[^1].Add(seconds, values);
    }

    private bool LastHasRoom() => _buckets is [.., { IsPinned: false } last] && last.Rows < rowsPerBucket;

    private void MakeRoom()
    {
        if (isSliding)
        {
            _buckets.RemoveAt(0);
            return;
        }

        rowsPerBucket *= 2;
        Bucket[] before = [.. _buckets];
        _buckets.Clear();
        foreach (Bucket bucket in before)
        {
            if (!bucket.IsPinned && LastHasRoom() && _buckets[^1].Rows + bucket.Rows <= rowsPerBucket)
            {
                _buckets[^1].Absorb(bucket);
            }
            else
            {
                _buckets.Add(bucket);
            }
        }
    }
}

/// <summary>Some rows that follow each other.</summary>
public sealed class Bucket(double fromSeconds, int columns, bool isPinned)
{
    private readonly Spread[] _columns = [.. Enumerable.Repeat(Spread.None, columns)];
    private double _toSeconds;

    public bool IsPinned => isPinned;

    public long Rows { get; private set; }

    public double MiddleSeconds => (fromSeconds + _toSeconds) / 2;

    public Spread this[int column] => _columns[column];

    public void Add(double seconds, ReadOnlySpan<double> values)
    {
        _toSeconds = seconds;
        Rows++;
        for (int column = 0; column < _columns.Length; column++)
        {
            _columns[column] = _columns[column].With(Spread.Of(values[column]));
        }
    }

    public void Absorb(Bucket next)
    {
        _toSeconds = next._toSeconds;
        Rows += next.Rows;
        for (int column = 0; column < _columns.Length; column++)
        {
            _columns[column] = _columns[column].With(next[column]);
        }
    }
}
