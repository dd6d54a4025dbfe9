using EdgeFreqDetect.Devices;
using EdgeFreqDetect.Node.Sources;
using EdgeFreqDetect.Settings;

namespace EdgeFreqDetect.Node.Doctor;

/// <summary>Judges a sound card, or the WAV stream that is piped into the doctor, as it would be into a node.</summary>
public static class AudioCheck
{
    private static readonly TimeSpan HeaderTime = TimeSpan.FromSeconds(3);

    public static void OfCard(NodeSettings settings, Findings findings) => findings.Check("sound card", () =>
        {
            using var source = AudioSource.OpenCard(settings);
            var signal = new SignalCheck(settings, source, findings);
            if (source.Health != AdcHealth.Ok)
            {
                throw new IOException(source.Fault);
            }

            signal.Judge();
            return $"'{settings.Adc.Card}' gives samples";
        });

    public static void OfPipe(NodeSettings settings, Terminal terminal, Findings findings)
    {
        using var patience = new CancellationTokenSource(HeaderTime, settings.Time);
        AudioSource source;
        try
        {
            source = AudioSource.OpenPipe(settings, terminal.OpenInput(), patience.Token);
        }
        catch (InputException failure)
        {
            findings.Warn(
                "stream",
                $"its signal was not examined ({failure.Message}); pipe the recorder into the doctor as into 'run'"
            );
            WarnOfRatings(settings, findings);
            return;
        }

        using (source)
        {
            findings.Ok("stream", $"WAV at {source.SampleRateHz} samples a second");
            new SignalCheck(settings, source, findings).Judge();
        }
    }

    // A scale that was meant for an ADC seldom suits a sound card, whose gain is anyone's guess.
    private static void WarnOfRatings(NodeSettings settings, Findings findings)
    {
        foreach (ChannelSettings channel in settings.Channels.Where(channel => !channel.IsCurrent))
        {
            if (Math.Sqrt(2) * settings.Detector.UndervoltageShare * channel.Rated / channel.Scale is > 0 and var least)
            {
                (least < 1 ? (Action<string, string>)findings.Warn : findings.Fail)(
                    channel.Name,
                    $"with its scale and rated, nothing is measured unless its peaks reach {least * 100:0}% of full scale"
                );
            }
        }
    }
}
