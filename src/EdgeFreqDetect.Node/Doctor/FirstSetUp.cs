using EdgeFreqDetect.Node.Sources;
using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Settings.Configuration;
using EdgeFreqDetect.Signals.Simulation;

namespace EdgeFreqDetect.Node.Doctor;

/// <summary>Finds the mains on a source, and writes a node's first configuration.</summary>
/// <param name="asked">What the user has chosen. With no channel, one is searched for.</param>
/// <param name="terminal">Is told what was found.</param>
public sealed class FirstSetUp(NodeSettings asked, Terminal terminal) : IDisposable
{
    private static readonly TimeSpan HeaderTime = TimeSpan.FromSeconds(10);

    /// <summary>Standard input, if that is the source and has been opened.</summary>
    public INodeSource? Pipe { get; private set; }

    /// <summary>If it throws, nothing has been written.</summary>
    /// <param name="path">There must be no file there.</param>
    /// <param name="nominalHz">Null to find it. If it is given, the source is not listened to.</param>
    public void Write(string path, double? nominalHz)
    {
        if (Path.Exists(path))
        {
            throw new InputException(
                $"{path} exists, and is left as it is; edit it, move it away, or give --config another name"
            );
        }

        NodeSettings node = nominalHz is { } given
            ? asked with
            {
                Detector = new(asked.Detector) { NominalHz = given },
            }
            : Listen();
        string text = FirstConfig.TextOf(node);
        PinPlan.Check(ConfigFile.Parse(path, text));
        try
        {
            // This mode fails if a file has appeared meanwhile.
            using var file = new StreamWriter(new FileStream(path, FileMode.CreateNew));
            file.Write(text);
        }
        catch (UnauthorizedAccessException)
        {
            throw new InputException(
                $"{path} cannot be written by user {Environment.UserName}; use sudo, or give --config another name"
            );
        }

        terminal.Say($"wrote {path}");
    }

    public void Dispose() => Pipe?.Dispose();

    private NodeSettings Listen()
    {
        // An MCP3208 cannot keep up with all its inputs at once, so a chip's are tried one by one.
        IEnumerable<NodeSettings> tries =
            asked.Adc.IsOnSpi && asked.Channels.Count == 0
                ? Enumerable
                    .Range(0, DetectorSettings.MaxChannels)
                    .Select(input => asked with { Channels = [new("L1", input)] })
                : [asked];
        List<Mains> found = [];
        IOException? failure = null;
        bool hasSamples = false;
        foreach (NodeSettings trial in tries)
        {
            try
            {
                found.AddRange(Search(trial) is { } tone ? [tone] : []);
                hasSamples = true;
            }
            catch (IOException silent)
            {
                // An input that is grounded, or never changes, looks like a chip that is absent or stuck.
                failure = silent;
            }
        }

        string cause = hasSamples ? "there is no mains tone near 50 or 60 Hz" : $"{failure?.Message}";
        Mains mains = found.MaxBy(tone => tone.Quality.SnrDb)
            ?? throw new InputException(
                $"{SourceKinds.Describe(asked)}: {cause}; mend that, or give --nominal to write the file regardless"
            );
        terminal.Say(
            $"found {mains.Quality.FrequencyHz:0.0} Hz on input {mains.Input}, so the grid's nominal frequency is {mains.NominalHz} Hz"
        );
        if (found.Count > 1)
        {
            terminal.Say(
                $"inputs {string.Join(", ", found.Select(tone => tone.Input))} all have a tone; check that input {mains.Input}, the cleanest, is a voltage"
            );
        }

        return asked with
        {
            Detector = new(asked.Detector) { NominalHz = mains.NominalHz },
            Channels =
                asked.Adc.IsOnSpi || asked.Adc.Source == AdcSettings.SoundCard
                    ? [new("L1", mains.Input)]
                    : asked.Channels,
        };
    }

    private Mains? Search(NodeSettings trial)
    {
        using var patience = new CancellationTokenSource(HeaderTime, trial.Time);
        INodeSource source = trial.Adc.IsSimulated
            ? Board.Simulated(
                trial,
                new ScenarioWaveform(BuiltInScenarios.Quiet, trial.Detector.NominalHz),
                isPaced: false
            )
            : SourceKinds.OpenReal(trial, terminal, patience.Token);
        Pipe = trial.Adc.Source == AdcSettings.StandardInput ? source : null;
        using (Pipe is null ? source : null)
        {
            return MainsSearch.Find(trial, source);
        }
    }
}
