namespace EdgeFreqDetect.Hub;

/// <summary>A hub's data directory. No other hub can use it at the same time.</summary>
internal sealed class HubFolder : IDisposable
{
    private readonly FileStream _lock;

    /// <param name="directory">It is made if need be.</param>
    /// <param name="isSimulated">The simulated fleet has a store of its own.</param>
    public HubFolder(string directory, bool isSimulated)
    {
        string name = isSimulated ? "simulated-hub" : "hub";
        StorePath = Path.GetFullPath(Path.Combine(directory, $"{name}.db"));
        try
        {
            Directory.CreateDirectory(directory);
            _lock = new FileStream(
                Path.Combine(directory, $"{name}.lock"),
                FileMode.OpenOrCreate,
                FileAccess.Write,
                FileShare.None
            );
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"cannot use {directory}, which each hub needs for itself: {failure.Message}");
        }
    }

    public string StorePath { get; }

    public void Dispose() => _lock.Dispose();
}
