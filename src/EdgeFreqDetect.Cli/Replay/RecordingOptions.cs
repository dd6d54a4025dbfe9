using System.CommandLine;
using EdgeFreqDetect.Signals.Records;
using EdgeFreqDetect.Signals.Text;

namespace EdgeFreqDetect.Cli.Replay;

/// <summary>The options that say how to read a recording.</summary>
internal sealed class RecordingOptions
{
    private readonly Option<string?> _channels = CheckedOption.Text("--channels", "1,2,3|NAMES", "The channels to use. [default: the live voltages of one bus]");
    private readonly Option<string?> _encoding = CheckedOption.Text("--encoding", "NAME", "The code page of channel names, such as windows-1251. [default: a guess]");
    private readonly Option<string?> _separator = CheckedOption.Choice("--separator", "What stands between the cells of a CSV. [default: found from the file]", ",", ";", "|", "tab", "space");

    private readonly Option<double?> _rate = CheckedOption.Number(
        "--rate", "HZ", "The true sample rate, in place of the file's.", "a positive number of samples a second", value => value is >= 1e-3 and <= RecordFiles.MaxRateHz);

    public RecordingOptions(Command command)
    {
        foreach (Option option in (Option[])[_channels, _rate, _separator, _encoding])
        {
            command.Add(option);
        }
    }

    public string? Channels(ParseResult parsed) => parsed.GetValue(_channels);

    public Recording Open(ParseResult parsed, string path, Terminal terminal)
    {
        string? encoding = parsed.GetValue(_encoding);
        var options = new RecordOptions(
            parsed.GetValue(_rate),
            encoding is null ? null : TextEncodings.Named(encoding) ?? throw CommandException.Usage($"--encoding must be a name such as windows-1251 or gbk, not '{encoding}'."),
            parsed.GetValue(_separator) switch { null => null, "tab" => '\t', "space" => ' ', var mark => mark[0] });
        return new Recording(path, options, terminal);
    }
}
