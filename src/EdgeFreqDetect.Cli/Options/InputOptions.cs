using EdgeFreqDetect.Replay;
using EdgeFreqDetect.Signals;

namespace EdgeFreqDetect.Cli.Options;

/// <summary>The options that say how to read a recording.</summary>
internal sealed class InputOptions
{
    private readonly Option<string?> _channels = CheckedOption.Text(
        "--channels",
        "1,2,3|NAMES",
        "The channels to use. [default: the live voltages of one bus]"
    );
    private readonly Option<string?> _encoding = CheckedOption.Text(
        "--encoding",
        "NAME",
        "The code page of channel names, such as windows-1251. [default: a guess]"
    );
    private readonly Option<string?> _separator = CheckedOption.Choice(
        "--separator",
        "What stands between the cells of a CSV. [default: found from the file]",
        ",",
        ";",
        "|",
        "tab",
        "space"
    );

    private readonly Option<double?> _rate = CheckedOption.Number(
        "--rate",
        "HZ",
        "The true sample rate, in place of the file's.",
        "a positive number of samples a second",
        value => value is >= 1e-3 and <= RecordingOptions.MaxRateHz
    );

    public InputOptions(Command command)
    {
        Array.ForEach<Option>([_channels, _rate, _separator, _encoding], command.Add);
        StreamOptions.AddTo(command);
    }

    public string? Channels(ParseResult parsed) => parsed.GetValue(_channels);

    public UserRecording Open(ParseResult parsed, string path, Terminal terminal)
    {
        char? separator = parsed.GetValue(_separator) switch
        {
            null => null,
            "tab" => '\t',
            "space" => ' ',
            var mark => mark[0],
        };
        return new UserRecording(
            path,
            terminal,
            parsed.GetValue(_rate),
            EncodingOf(parsed.GetValue(_encoding)),
            separator,
            StreamOptions.Read(parsed, new SampledValueOptions())
        );
    }

    private static System.Text.Encoding? EncodingOf(string? name) =>
        name is null
            ? null
            : RecordingOptions.FindEncoding(name)
                ?? throw new UsageException($"--encoding must be a name such as windows-1251 or gbk, not '{name}'.");
}
