using EdgeFreqDetect.Signals.Text;

namespace EdgeFreqDetect.Settings.Files;

public static class UserFile
{
    private const int MaxTextBytes = 4 << 20;

    /// <summary>Reads a small text file, in any usual encoding and with any kind of line ending.</summary>
    public static string ReadText(string path)
    {
        using FileStream file = OpenRead(path);
        using var bytes = new MemoryStream();
        Span<byte> buffer = stackalloc byte[4096];
        int length;
        while ((length = file.Read(buffer)) > 0)
        {
            bytes.Write(buffer[..length]);
            if (bytes.Length > MaxTextBytes)
            {
                throw new InputException($"{path}: the file is too large to be what is needed here");
            }
        }

        return PlainText.Decode(bytes.ToArray());
    }

    /// <summary>Writes beside the file and then renames, so that a failure leaves an earlier file whole.</summary>
    public static void Replace(string path, Action<Stream> write)
    {
        string partial = $"{path}.{Environment.ProcessId}.partial";
        try
        {
            using (
                var stream = new FileStream(
                    partial,
                    FileMode.Create,
                    FileAccess.Write,
                    FileShare.None,
                    bufferSize: 1 << 16
                )
            )
            {
                write(stream);
            }

            File.Move(partial, path, overwrite: true);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            if (File.Exists(partial))
            {
                File.Delete(partial);
            }

            throw new InputException(
                $"{path}: {(failure is DirectoryNotFoundException ? "its directory does not exist" : Cause(path, failure))}"
            );
        }
    }

    /// <summary>Opens a file that the user named, or says in plain words why it cannot be.</summary>
    public static FileStream OpenRead(string path)
    {
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{path}: {Cause(path, failure)}");
        }
    }

    private static string Cause(string path, Exception failure) =>
        failure switch
        {
            _ when Directory.Exists(path) => "this is a directory, not a file",
            FileNotFoundException or DirectoryNotFoundException or ArgumentException => "file not found",
            UnauthorizedAccessException => "permission denied",
            _ => failure.Message,
        };
}
