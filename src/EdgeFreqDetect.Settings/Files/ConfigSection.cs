using EdgeFreqDetect.Devices.Simulation;
using Tomlyn.Model;

namespace EdgeFreqDetect.Settings.Files;

/// <summary>
/// One table of the configuration. It checks each value that is asked for, and knows which keys never were.
/// </summary>
public sealed class ConfigSection(TomlTable table, string prefix)
{
    private readonly List<string> _knownKeys = [];
    private readonly List<ConfigSection> _children = [];

    public bool Has(string key) => table.ContainsKey(key);

    /// <summary>Whether a key holds this word in place of a value. If so, it reads as missing from then on.</summary>
    public bool TakeWord(string key, string word) =>
        word.Equals(Take(key) as string, StringComparison.OrdinalIgnoreCase) && table.Remove(key);

    public InvalidDataException Wrong(string key, string problem) => new($"{prefix}{key} {problem}");

    public ConfigSection Section(string key) =>
        Adopt(
            Take(key) switch
            {
                null => [],
                TomlTable child => child,
                _ => throw Wrong(key, $"must be a section, written [{key}]"),
            },
            $"{key}."
        );

    public IReadOnlyList<ConfigSection> Sections(string key) =>
        Take(key) switch
        {
            null => [],
            IEnumerable<object?> children when children.All(child => child is TomlTable) =>
            [
                .. children.OfType<TomlTable>().Select((child, index) => Adopt(child, $"{key}[{index + 1}].")),
            ],
            _ => throw Wrong(key, $"must be a list of sections, each written [[{key}]]"),
        };

    public string? Text(string key) =>
        Take(key) switch
        {
            null => null,
            string text when text.Length > 0 && !text.Contains('\0') => text,
            _ => throw Wrong(key, "must be text in quotes, and not empty"),
        };

    public string? Choice(string key, params string[] choices) =>
        Take(key) is not { } value
            ? null
            : choices.FirstOrDefault(choice => choice.Equals(value as string, StringComparison.OrdinalIgnoreCase))
                ?? throw Mismatch(key, $"one of \"{string.Join("\", \"", choices)}\"", value);

    public bool? Flag(string key) =>
        Take(key) switch
        {
            null => null,
            bool flag => flag,
            var value => throw Mismatch(key, "true or false", value),
        };

    public int? Whole(string key, int min, int max) =>
        Take(key) switch
        {
            null => null,
            long number when number >= min && number <= max => (int)number,
            var value => throw Mismatch(key, $"a whole number from {min} to {max}", value),
        };

    public double? Number(string key, double min, double max) =>
        Take(key) switch
        {
            null => null,
            double number when number >= min && number <= max => number,
            long number when number >= min && number <= max => number,
            var value => throw Mismatch(key, $"a number from {min:g} to {max:g}", value),
        };

    public double? Measure(string key, Quantity quantity, double min, double max) =>
        Take(key) is { } value ? Measure(key, value, quantity, min, max) : null;

    public double Required(string key, Quantity quantity, double min, double max) =>
        Measure(key, quantity, min, max) ?? throw Missing(key);

    /// <summary>
    /// The complaint for a key that must be there. It lists those that are, to show up a misspelling.
    /// </summary>
    public InvalidDataException Missing(string key) =>
        Wrong(key, $"is missing{(table.Count > 0 ? $" (it has only {string.Join(", ", table.Keys)})" : "")}");

    public int[]? Wholes(string key, int min, int max) =>
        Take(key) switch
        {
            null => null,
            TomlArray { Count: > 0 } items
                when items.All(item => item is long number && number >= min && number <= max) =>
            [
                .. items.OfType<long>().Select(number => (int)number),
            ],
            _ => throw Wrong(key, $"must be a list of whole numbers from {min} to {max}, such as [{min}]"),
        };

    public string[]? Texts(string key) =>
        Take(key) switch
        {
            null => null,
            TomlArray { Count: > 0 } items when items.All(item => item is string) => [.. items.OfType<string>()],
            _ => throw Wrong(key, "must be a list of texts in quotes, in square brackets, and not empty"),
        };

    /// <summary>Refuses a file from a later release.</summary>
    public void CheckVersion(int newest)
    {
        if (Whole("version", 1, 1000) is { } version && version > newest)
        {
            throw Wrong("version", $"is {version}, from a later release; this one reads version {newest}");
        }
    }

    public Period Period(string key) =>
        Take(key) switch
        {
            null => default,
            TomlArray { Count: 2 } ends => new Period(
                Measure(key, ends[0], Quantity.Seconds, 0, 1e9),
                Measure(key, ends[1], Quantity.Seconds, 0, 1e9)
            ),
            _ => throw Wrong(key, "must be a start and an end, such as [\"2 s\", \"4 s\"]"),
        };

    /// <summary>Throws for the first key here or below that nothing asked for.</summary>
    public void RefuseUnknownKeys()
    {
        if (table.Keys.FirstOrDefault(key => !_knownKeys.Contains(key)) is { } unknown)
        {
            throw Wrong(unknown, $"is not a known key; the keys there are {string.Join(", ", _knownKeys.Distinct())}");
        }

        _children.ForEach(child => child.RefuseUnknownKeys());
    }

    private double Measure(string key, object? value, Quantity quantity, double min, double max) =>
        value is string text && quantity.Parse(text) is { } number && number >= min && number <= max
            ? number
            : throw Mismatch(
                key,
                $"a value with its unit, in quotes, from \"{min:0.######} {quantity.Unit}\" to \"{max:0.######} {quantity.Unit}\"",
                value
            );

    private InvalidDataException Mismatch(string key, string rule, object? value) =>
        Wrong(
            key,
            $"must be {rule}, not {value switch { string text => $"\"{text}\"", TomlObject => "a list or section", _ => value }}"
        );

    private object? Take(string key)
    {
        _knownKeys.Add(key);
        return table.TryGetValue(key, out object? value) ? value : null;
    }

    private ConfigSection Adopt(TomlTable child, string childPrefix)
    {
        _children.Add(new ConfigSection(child, childPrefix));
        return _children[^1];
    }
}
