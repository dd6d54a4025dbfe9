using EdgeFreqDetect.Devices;
using EdgeFreqDetect.Devices.Linux;
using EdgeFreqDetect.Node.Pins;
using EdgeFreqDetect.Node.Sources;
using EdgeFreqDetect.Node.Timing;
using EdgeFreqDetect.Settings;
using EdgeFreqDetect.Signals.Simulation;

namespace EdgeFreqDetect.Node.Doctor;

/// <summary>Checks an installation and says what to fix. It drives no output and publishes nothing.</summary>
public static class Examination
{
    /// <summary>True if nothing needs fixing. A pipe can be opened only once, so one that is open already is handed in.</summary>
    public static bool Run(
        NodeSettings settings,
        string? configPath,
        Terminal terminal,
        Action<NodeSettings, Findings> checkProtocols,
        INodeSource? pipe = null
    )
    {
        TextWriter output = terminal.Output;
        var findings = new Findings(output);
        findings.Ok("configuration", configPath ?? "the defaults");
        foreach (
            string warning in settings.Stages.Select(stage => stage.WarningFor(settings.Detector)).OfType<string>()
        )
        {
            findings.Warn("stage", warning);
        }

        CheckGpio(settings, findings);
        CheckJournal(settings.DataDirectory, findings);
        checkProtocols(settings, findings);
        CheckClock(settings, findings);
        try
        {
            CheckAdc(settings, terminal, findings, pipe);
        }
        catch (InvalidDataException failure)
        {
            findings.Fail("timing", failure.Message);
        }

        output.WriteLine();
        output.WriteLine($"{findings.Failures} to fix, {findings.Warnings} to look at");
        output.Flush();
        return findings.Failures == 0;
    }

    private static void CheckGpio(NodeSettings settings, Findings findings)
    {
        if (!BoardPins.UsesRealGpio(settings))
        {
            findings.Skip("GPIO", settings.OutputPins.Any() ? "simulated" : "no output pins are set");
            return;
        }

        findings.Check("GPIO", () =>
        {
            int chip = settings.GpioChip ?? GpioChips.FindHeaderChip();
            foreach (int pin in settings.OutputPins)
            {
                if (GpioChips.HolderOf(chip, pin) is { } holder)
                {
                    throw new IOException($"GPIO {pin} is in use by '{holder}'; stop that, or choose another pin");
                }
            }

            return $"the chip opens; pins {string.Join(", ", settings.OutputPins.Distinct().Order())} were left as they are";
        });
    }

    private static void CheckJournal(string? directory, Findings findings)
    {
        if (directory is null)
        {
            findings.Skip("journal", "none is kept for this simulation");
            return;
        }

        findings.Check("journal", () =>
        {
            // Creating the directory as the wrong user would lock the service out of it.
            string existing = Path.GetFullPath(directory);
            while (!Path.Exists(existing) && Path.GetDirectoryName(existing) is { } parent)
            {
                existing = parent;
            }

            using FileStream probe = File.Create(
                Path.Combine(existing, $".edgefreq-doctor-{Guid.NewGuid():N}"),
                1,
                FileOptions.DeleteOnClose
            );
            probe.WriteByte(0);
            probe.Flush(flushToDisk: true);
            return $"user {Environment.UserName} can write to {directory}";
        });
    }

    private static void CheckClock(NodeSettings settings, Findings findings)
    {
        if (settings.Adc.IsSimulated)
        {
            findings.Skip("clock", "simulated");
            return;
        }

        if (KernelTime.ErrorSeconds() is { } errorSeconds)
        {
            findings.Ok("time", $"synchronised, to within {errorSeconds * 1000:0.###} ms");
        }
        else
        {
            findings.Warn("time", "not synchronised, so utc may be wrong and no correction can be learnt; set up NTP");
        }

        findings.Ok(
            "clock",
            (settings.LearnsClock, LearntCorrection.Load(settings)) switch
            {
                (false, _) => $"a fixed correction of {settings.Detector.ClockCorrectionPpm:0.##} ppm",
                (true, null) =>
                    "no correction has been learnt yet; that takes half an hour of running under chrony, or two hours under timesyncd",
                (true, { } learnt) =>
                    $"a learnt correction of {learnt.Ppm:0.0} ppm, good to {learnt.UncertaintyPpm:0.0} ppm",
            }
        );
    }

    private static void CheckAdc(NodeSettings settings, Terminal terminal, Findings findings, INodeSource? pipe)
    {
        if (pipe is not null)
        {
            new SignalCheck(settings, pipe, findings).Judge();
            return;
        }

        if (settings.Adc.Source == AdcSettings.SampledValues)
        {
            StreamCheck.Run(settings, findings);
            return;
        }

        if (settings.Adc.Source == AdcSettings.StandardInput)
        {
            AudioCheck.OfPipe(settings, terminal, findings);
            return;
        }

        if (settings.Adc.Source == AdcSettings.SoundCard)
        {
            AudioCheck.OfCard(settings, findings);
            return;
        }

        Board? board = null;
        if (settings.Adc.IsSimulated)
        {
            findings.Skip("SPI", "simulated; give --source or --config to examine an ADC");
            board = Board.Simulated(
                settings,
                new ScenarioWaveform(BuiltInScenarios.Quiet, settings.Detector.NominalHz),
                isPaced: false
            );
        }
        else if (
            findings.Check("SPI", () =>
                (board = Board.Real(settings)).Source is Ads131M08Source
                    ? "the bus and the data-ready pin open"
                    : "the bus opens"
            )
        )
        {
            if (RealTime.TryRaiseThisThread())
            {
                findings.Ok("priority", "real-time scheduling is allowed");
            }
            else
            {
                findings.Warn(
                    "priority",
                    "no real-time scheduling for this user, so timing will look worse than in the service"
                );
            }
        }

        using (board)
        {
            if (board is not null)
            {
                new SamplingCheck(settings, board, findings).Run();
            }
        }
    }
}
