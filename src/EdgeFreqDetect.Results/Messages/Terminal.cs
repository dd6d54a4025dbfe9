namespace EdgeFreqDetect.Results.Messages;

/// <summary>Where results and messages go.</summary>
/// <param name="Output">Results only. Buffered.</param>
/// <param name="Error">Warnings, errors and progress.</param>
/// <param name="IsInteractive">Whether a person's screen is behind <paramref name="Error"/>.</param>
public sealed record Terminal(TextWriter Output, TextWriter Error, bool IsInteractive = false)
{
    public Func<Stream> OpenInput { get; init; } = Console.OpenStandardInput;

    /// <summary>Users' text, without the control characters that would break a line or steer the terminal.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(character => char.IsControl(character) ? '?' : character));

    public void Say(string message) => Error.WriteLine($"edgefreq: {Printable(message)}");

    public void Warn(string message) => Say($"warning: {message}");
}
