using EdgeFreqDetect.Cli.Options;
using EdgeFreqDetect.Node.Doctor;
using EdgeFreqDetect.Node.Journal;
using EdgeFreqDetect.Node.Sources;
using EdgeFreqDetect.Protocols.Mqtt;
using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Settings.Configuration;
using EdgeFreqDetect.Settings.Detection;

namespace EdgeFreqDetect.Cli.Commands;

/// <summary><c>edgefreq doctor</c>: checks an installation and says what to fix.</summary>
internal sealed class DoctorCommand : Command
{
    public DoctorCommand(Terminal terminal, TimeProvider time)
        : base(
            "doctor",
            $"Check the ADC, the pins and the broker. Reads {ConfigFile.InstalledPath} if there is no --config."
        )
    {
        var node = new NodeOptions(this, time);
        SetAction(parsed =>
        {
            string? configPath = node.ConfigPath(parsed) ?? ConfigFile.InstalledOrNone;
            return Examine(node.Read(parsed, configPath), configPath, terminal);
        });
    }

    /// <summary>Returns the exit code.</summary>
    public static int Examine(NodeSettings settings, string? configPath, Terminal terminal, INodeSource? pipe = null)
    {
        // The stages are left to the examination, which counts their warnings.
        settings = DataDirectories.Locate(settings) with
        {
            Detector = new Resolver { File = settings.Stated with { Stages = null } }
                .Resolve(new Stated(), terminal)
                .Detector,
        };
        return Examination.Run(settings, configPath, terminal, BrokerLogin.Check, pipe) ? 0 : ExitCodes.Failure;
    }
}
