namespace EdgeFreqDetect.Cli;

internal static class UserFile
{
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
