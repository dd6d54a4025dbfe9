using System;

namespace EdgeFreqDetect.Firmware;

/// <summary>
/// Lines of <c>key = value</c>. It checks each value that is asked for, and knows which keys never were.
/// </summary>
internal sealed class SettingsText
{
    // One for each line, and null for a comment, a blank line or a key that has been asked for. An array of strings
    // will not do: the interpreter crashes when it compares an element that was never written.
    private readonly Setting?[] _unread;

    public SettingsText(string text)
    {
        if (text.Trim().Length == 0)
        {
            throw new ArgumentException("the settings file is empty");
        }

        string[] lines = text.Split('\n', '\r');
        _unread = new Setting?[lines.Length];
        for (int i = 0; i < lines.Length; i++)
        {
            string line = lines[i].Trim(' ', '\t', '\uFEFF');
            if (line.Length > 0 && line[0] != '#')
            {
                _unread[i] = Parse(line);
            }
        }
    }

    public string Text(string key, string fallback)
    {
        for (int i = 0; i < _unread.Length; i++)
        {
            Setting? setting = _unread[i];
            if (setting != null && setting.Key == key)
            {
                _unread[i] = null;
                return setting.Value;
            }
        }

        return fallback;
    }

    public double Number(string key, double fallback, double min, double max)
    {
        string text = Text(key, "");
        if (text.Length == 0)
        {
            return fallback;
        }

        // Some parsers would take a decimal comma for a thousands mark.
        return
            text.IndexOf(',') < 0
            && double.TryParse(text, out double value)
            && !double.IsNaN(value)
            && value >= min
            && value <= max
            ? value
            : throw new ArgumentException(
                key
                    + " must be a number from "
                    + Json.Number(min, 0)
                    + " to "
                    + Json.Number(max, max < 1 ? 1 : 0)
                    + ", not '"
                    + text
                    + "'"
            );
    }

    public int Whole(string key, int fallback, int min, int max)
    {
        double value = Number(key, fallback, min, max);
        return value == (int)value ? (int)value : throw new ArgumentException(key + " must be a whole number");
    }

    public bool Flag(string key) => Whole(key, 0, 0, 1) == 1;

    public void RefuseUnknownKeys()
    {
        foreach (Setting? setting in _unread)
        {
            if (setting != null)
            {
                throw new ArgumentException(setting.Key + " is not a known key, or is given twice");
            }
        }
    }

    private static Setting Parse(string line)
    {
        int equals = line.IndexOf('=');
        if (equals <= 0)
        {
            // The line is not quoted, since it may hold a password.
            throw new ArgumentException("a line of the settings is not 'key = value'");
        }

        string value = line.Substring(equals + 1).Trim();
        bool isQuoted = value.Length > 1 && value[0] == '"' && value[value.Length - 1] == '"';
        return new Setting(line.Substring(0, equals).Trim(), isQuoted ? value.Substring(1, value.Length - 2) : value);
    }

    private sealed class Setting(string key, string value)
    {
        public readonly string Key = key;
        public readonly string Value = value;
    }
}
