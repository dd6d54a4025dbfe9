using EdgeFreqDetect.Cli.Options;
using EdgeFreqDetect.Node.Pins;
using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Settings.Configuration;

namespace EdgeFreqDetect.Cli.Commands;

/// <summary>
/// <c>edgefreq reset-pins</c>: a Raspberry Pi's pins keep their level when a process is killed, so the service runs
/// this after every stop.
/// </summary>
internal sealed class ResetPinsCommand : Command
{
    private readonly Option<string?> _config = CheckedOption.Text(
        "--config",
        "FILE",
        $"The configuration file. [default: {ConfigFile.InstalledPath}]"
    );

    public ResetPinsCommand()
        : base("reset-pins", "Make every output pin inactive.")
    {
        Add(_config);
        SetAction(parsed =>
        {
            NodeSettings settings = ConfigFile.Load(parsed.GetValue(_config) ?? ConfigFile.InstalledPath);
            PinPlan.Check(settings);
            BoardPins.ClaimOutputs(settings, BoardPins.OpenGpio(settings)).Dispose();
        });
    }
}
