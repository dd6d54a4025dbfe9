namespace EdgeFreqDetect.Results.Messages;

/// <summary>A file, device or address that will not do. The message names it and the cause, on one line.</summary>
public class InputException(string message) : Exception(Advice.InOptions(message))
{
    /// <summary>Runs a reader, and puts the name of what it read before any complaint about it.</summary>
    public static T Naming<T>(string subject, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InvalidDataException failure)
        {
            throw new InputException($"{subject}: {failure.Message}");
        }
    }
}

/// <summary>What was asked for cannot be, whatever the input.</summary>
public sealed class UsageException(string message) : InputException(message);
