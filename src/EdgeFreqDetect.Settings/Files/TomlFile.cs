using Tomlyn;
using Tomlyn.Model;
using Tomlyn.Parsing;
using Tomlyn.Serialization;
using Tomlyn.Syntax;

namespace EdgeFreqDetect.Settings.Files;

/// <summary>Reads a TOML file. Any fault in it is refused, with the key or the line.</summary>
public static class TomlFile
{
    // What a stray byte becomes. The parser refuses it even in a comment.
    private const char UnreadableCharacter = '\uFFFD';

    /// <summary>Reads any of the program's TOML files by its schema, which is given the file's directory too.</summary>
    public static T Load<T>(string path, Func<ConfigSection, string, T> schema) =>
        Read(path, UserFile.ReadText(path), schema);

    public static T Read<T>(string path, string text, Func<ConfigSection, string, T> schema)
    {
        // What a power cut can leave of a file. The defaults would quietly run the simulator.
        if (string.IsNullOrWhiteSpace(text))
        {
            throw new InputException($"{path}: the file is empty");
        }

        try
        {
            return schema(
                new ConfigSection(Parse(text.Replace(UnreadableCharacter, '?')), prefix: ""),
                Path.GetDirectoryName(Path.GetFullPath(path)) ?? ""
            );
        }
        catch (Exception failure) when (failure is InvalidDataException or TomlException)
        {
            throw new InputException($"{path}: {failure.Message}");
        }
    }

    private static TomlTable Parse(string text)
    {
        DocumentSyntax document = SyntaxParser.Parse(text, sourceName: "", validate: true);
        if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } error)
        {
            // The parser's message quotes the text, which must not happen to a password.
            string line = text.Split('\n').ElementAtOrDefault(error.Span.Start.Line)?.Trim() ?? "";
            bool mayBeSecret = line.Contains("password", StringComparison.OrdinalIgnoreCase) || line.Contains('@');
            string key = line.Contains('=') ? $" ({line.Split('=')[0].Trim()})" : "";
            throw new InvalidDataException(
                $"line {error.Span.Start.Line + 1}{key} is not valid TOML{(mayBeSecret ? "" : $": {error.Message}")}"
            );
        }

        return TomlSerializer.Deserialize(text, TomlModelContext.Default.TomlTable) ?? [];
    }
}

[TomlSerializable(typeof(TomlTable))]
internal sealed partial class TomlModelContext : TomlSerializerContext;
