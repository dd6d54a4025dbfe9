using System.Collections;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace EdgeFreqDetect.Signals.Files;

/// <summary>
/// A list of any length in bounded memory. Its first pages stay in memory, and the rest go to a temporary file that has
/// no name, and so cannot be left behind. Once nothing more is added, any thread may read it.
/// </summary>
internal sealed class Spool<T> : IReadOnlyList<T>, IDisposable
    where T : unmanaged
{
    private const int PageLength = 4096;
    private const int PagesInMemory = 64;

    private readonly List<T[]> _first = [];
    private T[] _last = new T[PageLength];
    private SafeFileHandle? _file;
    private Page? _cached;

    public int Count { get; private set; }

    public T this[int index] =>
        index >= 0 && index < Count
            ? PageAt(index / PageLength)[index % PageLength]
            : throw new ArgumentOutOfRangeException(nameof(index));

    /// <exception cref="IOException">The temporary file cannot be written.</exception>
    public void Add(T item)
    {
        _last[Count % PageLength] = item;
        if (++Count % PageLength != 0)
        {
            return;
        }

        if (_first.Count < PagesInMemory)
        {
            _first.Add(_last);
            _last = new T[PageLength];
        }
        else
        {
            Span<byte> bytes = MemoryMarshal.AsBytes(_last.AsSpan());
            RandomAccess.Write(_file ??= OpenNameless(), bytes, OffsetOf((Count / PageLength) - 1, bytes));
        }
    }

    public IEnumerator<T> GetEnumerator() => Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public void Dispose() => _file?.Dispose();

    private static long OffsetOf(int page, Span<byte> bytes) => (long)(page - PagesInMemory) * bytes.Length;

    private static SafeFileHandle OpenNameless()
    {
        string path = Path.GetTempFileName();
        SafeFileHandle file = File.OpenHandle(path, access: FileAccess.ReadWrite, share: FileShare.Delete);
        File.Delete(path);
        return file;
    }

    private T[] PageAt(int number)
    {
        if (number < _first.Count || number == Count / PageLength)
        {
            return number < _first.Count ? _first[number] : _last;
        }

        Page? page = _cached;
        if (page?.Number != number)
        {
            page = new Page(number, new T[PageLength]);
            Span<byte> bytes = MemoryMarshal.AsBytes(page.Items.AsSpan());
            RandomAccess.Read(_file!, bytes, OffsetOf(number, bytes));
            _cached = page;
        }

        return page.Items;
    }

    private sealed record Page(int Number, T[] Items);
}
