using System.ComponentModel;
using System.Text;

namespace EdgeFreqDetect.Signals.Text;

/// <summary>Small text files as editors save them.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class PlainText
{
    /// <summary>
    /// The text of a whole file in UTF-8, UTF-16 or a guessed Windows code page, with every line ending made a line feed.
    /// </summary>
    public static string Decode(byte[] bytes)
    {
        // The line feed tells the guess that the last character is whole.
        Encoding encoding = TextEncodings.Guess([.. bytes, (byte)'\n']);
        using var reader = new StreamReader(new MemoryStream(bytes), encoding);
        return reader.ReadToEnd().Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
    }
}
