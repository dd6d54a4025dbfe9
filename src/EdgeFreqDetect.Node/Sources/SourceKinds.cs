using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Node.Sources;

/// <summary>The sources that <c>--source</c> and <c>adc.source</c> can name.</summary>
public static class SourceKinds
{
    /// <summary>Opens any source but the simulator, which needs a waveform too.</summary>
    /// <exception cref="IOException">It cannot be opened. The message says what to do.</exception>
    public static INodeSource OpenReal(NodeSettings settings, Terminal terminal, CancellationToken stop) =>
        settings.Adc.Source switch
        {
            AdcSettings.SampledValues => SampledValueSource.Open(settings),
            AdcSettings.SoundCard => AudioSource.OpenCard(settings),
            AdcSettings.StandardInput => AudioSource.OpenPipe(settings, terminal.OpenInput(), stop),
            _ => Board.Real(settings),
        };

    /// <summary>For the title of a run.</summary>
    public static string Describe(NodeSettings settings) =>
        settings.Adc.Source switch
        {
            AdcSettings.Simulator => "the simulator",
            AdcSettings.SampledValues => $"Sampled Values on {settings.SampledValues.Interface}",
            AdcSettings.SoundCard => $"the sound card '{settings.Adc.Card}'",
            AdcSettings.StandardInput => "WAV on standard input",
            var chip => $"{chip} on SPI {settings.Adc.SpiBus}.{settings.Adc.ChipSelect}",
        };
}
