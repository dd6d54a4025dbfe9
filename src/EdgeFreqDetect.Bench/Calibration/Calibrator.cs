using EdgeFreqDetect.Devices.Linux;
using EdgeFreqDetect.Node.Sources;
using EdgeFreqDetect.Replay;
using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Signals;
using EdgeFreqDetect.Signals.Simulation;

namespace EdgeFreqDetect.Bench.Calibration;

/// <summary>Finds the clock correction from a tone of known frequency.</summary>
public sealed class Calibrator(double referenceHz, Terminal terminal)
{
    private const int MinMeans = 4;

    // No crystal is this far off, so the tone is probably not the stated one.
    private const double SuspectPpm = 500;
    private const double SuspectErrorPpm = 2;

    // The detector is set to the tone, with no correction, and with a band so wide that no reading waits for a pick-up.
    private readonly DetectorSettings _settings = new() { NominalHz = referenceHz, DeadbandHz = referenceHz / 2 };
    private readonly ToneMeter _meter = new(referenceHz);

    public void FromRecording(UserRecording recording, string? channelList)
    {
        DetectorFeed feed = recording.Settle(channelList, referenceHz).Read(choice => choice.Detect(_settings));
        recording.RunToEnd(feed, _meter);
        Report();
    }

    public void FromAdc(NodeSettings node, double seconds)
    {
        bool isSimulated = node.Adc.IsSimulated;
        using INodeSource source = isSimulated
            ? Board.Simulated(node, new ScenarioWaveform(BuiltInScenarios.Quiet, referenceHz), isPaced: false)
            : SourceKinds.OpenReal(node, terminal, CancellationToken.None);
        terminal.Say(
            $"sampling {(isSimulated ? "the simulator, not a real ADC," : $"the {node.Adc.Source}")} for {seconds} s"
        );
        if (node.Adc.IsOnSpi)
        {
            RealTime.TryRaiseThisThread();
        }

        DetectorFeed feed = InputException.Naming("adc", () =>
            new DetectorFeed(source.Samples, _settings, framesAtOnce: 1)
        );
        while (feed.Seconds < seconds)
        {
            feed.Step(_meter);
        }

        Report();
    }

    private void Report()
    {
        double ppm = 1e6 * ((referenceHz / _meter.MeanHz) - 1),
            errorPpm = 1e6 * _meter.StandardErrorHz / referenceHz;
        if (_meter.Means < MinMeans || Math.Abs(ppm) > DetectorSettings.MaxClockCorrectionPpm)
        {
            throw new InputException(
                _meter.Means < MinMeans
                    ? $"at least 2.5 s of a steady tone near {referenceHz} Hz is needed, and there was less"
                    : $"the tone is at {_meter.MeanHz:0.000} Hz, over 1% from --reference {referenceHz}; no clock is that far off"
            );
        }

        double rounded = Math.Round(ppm, 2) + 0.0;
        terminal.Output.WriteLine(
            $"The {referenceHz} Hz reference reads {_meter.MeanHz:0.000000} Hz with no correction."
        );
        terminal.Output.WriteLine($"Clock correction: {rounded:0.00} ppm, standard error {errorPpm:0.00} ppm");
        terminal.Output.WriteLine(
            $"Under [adc], set clock_correction = \"{rounded:0.00} ppm\"; or give --clock-correction {rounded:0.00}"
        );
        terminal.Output.Flush();
        if (errorPpm > SuspectErrorPpm || Math.Abs(ppm) > SuspectPpm)
        {
            terminal.Warn(
                errorPpm > SuspectErrorPpm
                    ? "the tone is noisy or wanders; the mains is no reference"
                    : "that is more than a crystal's error; check the reference"
            );
        }
    }
}
