namespace EdgeFreqDetect.Cli;

internal static class UserFile
{
    private const int MaxTextCharacters = 1 << 20;

    /// <summary>Reads a small text file: UTF-8, or what its byte-order mark says, with any kind of line ending.</summary>
    public static string ReadText(string path)
    {
        using var reader = new StreamReader(OpenRead(path));
        var text = new System.Text.StringBuilder();
        Span<char> buffer = stackalloc char[1024];
        for (int length; (length = reader.Read(buffer)) > 0;)
        {
            if (text.Append(buffer[..length]).Length > MaxTextCharacters)
            {
                throw CommandException.BadInput($"{path}: the file is too large to be what is needed here");
            }
        }

        return text.Replace("\r\n", "\n").Replace('\r', '\n').ToString();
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
            string cause = failure switch
            {
                _ when Directory.Exists(path) => "this is a directory, not a file",
                FileNotFoundException or DirectoryNotFoundException or ArgumentException => "file not found",
                UnauthorizedAccessException => "permission denied",
                _ => failure.Message,
            };
            throw CommandException.BadInput($"{path}: {cause}");
        }
    }
}
