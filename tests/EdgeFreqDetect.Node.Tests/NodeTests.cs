using System.Device.Gpio;
using EdgeFreqDetect.Core;
using EdgeFreqDetect.Node.Runtime;
using EdgeFreqDetect.Node.Timing;
using EdgeFreqDetect.Results;
using EdgeFreqDetect.Signals.Simulation;
using static EdgeFreqDetect.Tests.Support.SimulatedNode;

namespace EdgeFreqDetect.Node.Tests;

public class NodeTests
{
    public static TheoryData<string> Chips => ["ads131m08", "mcp3208"];

    [Theory]
    [InlineData("ads131m08", 60, "5.89824 MHz")]
    [InlineData("ads131m08", 60, "8.192 MHz")]
    [InlineData("ads131m08", 50, "8.192 MHz")]
    [InlineData("mcp3208", 60, "8.192 MHz")]
    [InlineData("mcp3208", 50, "8.192 MHz")]
    [InlineData("mcp3008", 50, "8.192 MHz")]
    public void A_dip_drives_its_pin_within_a_millisecond_of_the_decision(string chip, int nominalHz, string clock)
    {
        SimulatedNode node = new SimulatedNode(
            $"{ThreePins}[detector]\nnominal = '{nominalHz} Hz'\n[adc]\nclock = '{clock}'\n[simulator]\nchip = '{chip}'"
        ).Run();

        double delaySeconds = Assert.Single(node.RisesOf(UnderPin)) - node.Events[0].TimeSeconds;
        TestContext.Current.TestOutputHelper.WriteLine(
            $"{delaySeconds * 1000:0.00} ms from the newest sample to the pin"
        );
        Assert.Equal(["under", "clear"], node.Events.Select(e => e.Kind));
        Assert.InRange(delaySeconds, -0.0005, 0.001);
        Assert.InRange(node.Events[0].TimeSeconds, 3.1, 3.1 + (4.0 / nominalHz));
        Assert.Empty(node.RisesOf(OverPin));
        Assert.Equal([0.5, 1.5, 2.5, 3.5, 4.5, 5.5], node.RisesOf(HeartbeatPin), (a, b) => Math.Abs(a - b) < 0.002);
        Assert.Contains(node.Writes, write =>
            write.Pin == UnderPin
            && write.Level == PinValue.Low
            && Math.Abs(write.Seconds - node.Events[1].TimeSeconds) < 0.001
        );
    }

    [Theory, Slow]
    [InlineData("chip = 'mcp3208'\njitter = '50 us'\nstall = '2 ms'")]
    [InlineData("chip = 'ads131m08'\nlost_frames = '0.1 %'")]
    public void An_hour_on_a_rough_board_raises_nothing_and_a_dip_after_it_is_caught(string faults)
    {
        var hour = new Scenario("", "", 3601) { Deviation = [new(0, -0.01), new(3600, -0.01), new(3600, -0.1)] };

        SimulatedNode node = new SimulatedNode($"[simulator]\n{faults}") { Scenario = hour }.Run();

        Reading[] measured = [.. node.Readings.Where(reading => reading.IsMeasured && reading.TimeSeconds < 3600)];
        double worstHz = measured.Max(reading => Math.Abs(reading.FrequencyHz - 59.99));
        TestContext.Current.TestOutputHelper.WriteLine(
            $"worst error {worstHz * 1000:0.0} mHz; {measured.Length / 216_000.0:P0} measured; {node.Summary.LostSamples} lost; dip after {node.Events[0].TimeSeconds - 3600:0.000} s"
        );
        Assert.Equal("under", Assert.Single(node.Events).Kind);
        Assert.InRange(node.Events[0].TimeSeconds, 3600, 3600.2);
        Assert.InRange(worstHz, 0, 0.010);
        Assert.InRange(measured.Length, 0.99 * 216_000, 216_000);
        Assert.InRange(node.Summary.LostSamples, 3600, 36_000);
    }

    [Theory, Slow]
    [InlineData("5.89824 MHz")]
    [InlineData("8.192 MHz")]
    public void Lost_frames_are_bridged_and_still_counted(string clock)
    {
        var minute = new Scenario("", "", 61)
        {
            Channels = Scenario.ThreePhases,
            Deviation = [new(0, -0.03), new(60, -0.03), new(60, -0.07)],
        };

        SimulatedNode node = new SimulatedNode($"[adc]\nclock = '{clock}'\n[simulator]\nlost_frames = '1 %'")
        {
            Scenario = minute,
        }.Run();

        Assert.InRange(node.Readings.Average(reading => reading.IsMeasured ? 1 : 0), 0.95, 1);
        Assert.InRange((Assert.Single(node.Events).TimeSeconds - 60) * 60, 0, 4);
        Assert.InRange(node.Summary.LostSamples, 0.009 * 61 * 2880, 0.03 * 61 * 4000);
    }

    // The simulator plays a rated amplitude at half of the ADC's 1.2 V, which is 0.424 V RMS.
    [Theory]
    [InlineData("scale = '542 V'\nrated = '230 V'", false)]
    [InlineData("rated = '230 V'", true)]
    public void Only_a_rating_with_its_scale_keeps_a_low_voltage_blocked(string channel, bool isMeasuredAgain)
    {
        var brownOut = new Scenario("", "", 12) { Sags = [new(1, 12, 0.3)] };

        SimulatedNode node = new SimulatedNode($"[[channel]]\n{channel}") { Scenario = brownOut }.Run();

        Assert.Equal(
            isMeasuredAgain ? ["signal_lost", "signal_restored"] : ["signal_lost"],
            node.Events.Select(e => e.Kind)
        );
        Assert.Equal(isMeasuredAgain ? BlockReason.None : BlockReason.Undervoltage, node.Readings[^1].Reason);
    }

    [Theory]
    [InlineData("ads131m08", "unplugged")]
    [InlineData("ads131m08", "stuck")]
    [InlineData("mcp3208", "unplugged")]
    [InlineData("mcp3208", "stuck")]
    [InlineData("mcp3008", "unplugged")]
    [InlineData("mcp3008", "stuck")]
    public void A_failed_ADC_stops_the_heartbeat_and_the_node_recovers(string chip, string fault)
    {
        var scenario = new Scenario("", "", 8) { Deviation = [new(0, 0), new(7, 0), new(7, 0.2)] };

        SimulatedNode node = new SimulatedNode($"{ThreePins}[simulator]\nchip = '{chip}'\n{fault} = ['1.9 s', '5.6 s']")
        {
            Scenario = scenario,
        }.Run();

        Assert.Equal(
            [0.5, 1.5, 6.5, 7.5],
            node.RisesOf(HeartbeatPin).Where(seconds => seconds is < 5.6 or > 6.1),
            (a, b) => Math.Abs(a - b) < 0.002
        );
        Assert.Equal(["signal_lost", "signal_restored", "over"], node.Events.Select(e => e.Kind));
        Assert.DoesNotContain(node.Readings, reading => reading.IsMeasured && reading.TimeSeconds is > 1.92 and < 5.6);
        Assert.Equal(480, node.Readings.Count);
    }

    [Fact]
    public void A_stage_drives_its_pin_and_has_its_own_events()
    {
        SimulatedNode node = new SimulatedNode(
            "[[stage]]\nname = 'shed'\nunder = '59.85 Hz'\ndelay = '500 ms'\npin = 23\n[[stage]]\nrocof = '400 mHz/s'"
        ).Run();

        Assert.Equal(
            [
                ("under", null),
                ("stage_trip", "stage2"),
                ("stage_clear", "stage2"),
                ("stage_trip", "shed"),
                ("stage_clear", "shed"),
                ("clear", null),
            ],
            node.Events.Select(e => (e.Kind, e.Stage))
        );
        Assert.Equal(-0.5, node.Events[1].RocofHzPerSecond.Value, 0.02);

        // The dip passes 59.85 Hz at 3.3 s.
        Assert.InRange(Assert.Single(node.RisesOf(23)), 3.8, 3.84);
    }

    [Fact]
    public void A_clock_correction_undoes_a_fast_clock()
    {
        double MeanHz(string correction) =>
            new SimulatedNode($"[adc]\nclock_correction = '{correction}'\n[simulator]\nclock_error = '100 ppm'")
            {
                Scenario = BuiltInScenarios.Quiet,
            }
                .Run()
                .Summary.Readings.MeanHz;

        Assert.Equal(59.994, MeanHz("0 ppm"), 0.0001);
        Assert.Equal(60, MeanHz("100 ppm"), 0.0001);
    }

    [Fact]
    public void The_detector_is_told_which_channels_are_currents()
    {
        int Used(string kinds) =>
            new SimulatedNode(string.Concat(kinds.Split(' ').Select(kind => $"[[channel]]\nkind = '{kind}'\n")))
                .Run()
                .Summary.Settings.CurrentChannels;

        Assert.Equal((0b101, 0b11), (Used("current voltage current"), Used("current current")));
    }

    [Fact]
    public void A_stop_in_mid_alarm_leaves_every_pin_inactive()
    {
        using var stop = new CancellationTokenSource();
        var node = new SimulatedNode($"{ThreePins}active = 'low'")
        {
            OnPin = (pin, level) => (pin == UnderPin && level == PinValue.Low ? stop : null)?.Cancel(),
        };

        node.Run(stop.Token);

        Assert.Equal("under", Assert.Single(node.Events).Kind);
        Assert.All(node.Writes.GroupBy(write => write.Pin), writes => Assert.Equal(PinValue.High, writes.Last().Level));
    }

    [Fact]
    public void A_sampling_thread_that_crashes_still_leaves_every_pin_inactive()
    {
        var lasting = new Scenario("", "", 1000) { Deviation = [new(0, -1)] };
        var node = new SimulatedNode(ThreePins)
        {
            Scenario = lasting,
            OnPin = (pin, level) =>
                _ = pin == HeartbeatPin && level == PinValue.High ? throw new NotSupportedException() : 0,
        };

        Assert.Throws<NotSupportedException>(() => node.Run());

        Assert.Single(node.RisesOf(UnderPin));
        Assert.All(node.Writes.GroupBy(write => write.Pin), writes => Assert.Equal(PinValue.Low, writes.Last().Level));
    }

    [Fact]
    public void A_console_and_a_clock_file_that_fail_are_logged_and_cost_no_event()
    {
        using var folder = new ScratchFolder();
        new LearntCorrection(5, 1).Save(folder.Root, "simulator");
        Directory.CreateDirectory(folder.PathOf($"clock.json.{Environment.ProcessId}.partial"));

        SimulatedNode node = new SimulatedNode($"data_dir = '{folder.Root}'\n[adc]\nclock_correction = 'auto'")
        {
            OnReading = _ => throw new NotSupportedException("no ink"),
        }.Run();

        Assert.Equal(["under", "clear"], node.Events.Select(e => e.Kind));
        Assert.Contains("standard output has failed: an unexpected NotSupportedException: no ink", node.Log);
        Assert.Contains("saving the clock correction has failed", node.Log);
    }

    [Fact, Slow]
    public void A_stalled_standard_output_does_not_hold_up_the_pins()
    {
        using var pinMoved = new ManualResetEventSlim();
        bool movedWhileStalled = false;
        var node = new SimulatedNode(ThreePins)
        {
            Scenario = new Scenario("", "", 1) { Deviation = [new(0, 0), new(0.6, 0), new(0.6, -1)] },
            IsPaced = true,
            OnPin = (pin, level) => (pin == UnderPin && level == PinValue.High ? pinMoved : null)?.Set(),
            OnReading = _ => movedWhileStalled = pinMoved.Wait(TimeSpan.FromSeconds(30)),
        };

        node.Run();

        Assert.True(movedWhileStalled);
        Assert.Equal(60, node.Readings.Count);
    }

    [Theory, MemberData(nameof(Chips))]
    public void The_sampling_thread_allocates_nothing_per_sample(string chip)
    {
        var allocated = new long[64];
        int beats = 0;
        var node = new SimulatedNode(
            $"stage_preset = 'ieee1547'\n{ThreePins}[adc]\nclock = '8.192 MHz'\n[simulator]\nchip = '{chip}'\njitter = '50 us'\nstall = '2 ms'"
        );
        node.Writes.Capacity = 1000;
        node.OnPin = (pin, level) =>
        {
            if (pin == HeartbeatPin && level == PinValue.High)
            {
                allocated[beats++] = GC.GetAllocatedBytesForCurrentThread();
            }
        };

        node.Run();

        Assert.Equal((6, 2), (beats, node.Events.Count));

        // GpioController itself takes 40 bytes for each of the ten changes of level in these 4 seconds.
        Assert.InRange(allocated[5] - allocated[1], 0, 10 * 40);
    }

    [Fact]
    public void A_full_queue_drops_readings_and_keeps_events()
    {
        var queue = new ResultChannel(mayWait: () => false);
        for (int i = 0; i < 10_000; i++)
        {
            queue.Add(new Result(default, null, i % 100 == 99 ? new EventReport(i, 0, null, "under", 59) : null));
        }

        queue.Complete();
        List<Result> results = [];
        queue.Drain(results.Add, whenIdle: () => { });

        Assert.Equal(100, results.Count(result => result.Event is not null));
        Assert.Equal(10_000, results.Count + queue.Dropped);
        Assert.InRange(queue.Dropped, 1, 9000);
    }

    [Theory, Slow]
    [InlineData("ads131m08", 1)]
    [InlineData("mcp3208", 1)]
    [InlineData("mcp3208", 6)]
    public void With_jitter_and_an_idle_spi_clock_most_readings_are_measured(string chip, int channels)
    {
        string inputs = string.Concat(
            Enumerable
                .Range(6 - channels, channels)
                .Select(input => $"[[channel]]\ninput = {input}\nkind = '{(input < 5 ? "current" : "voltage")}'\n")
        );
        string configuration =
            $"[adc]\nclock = '8.192 MHz'\nclock_correction = 'auto'\n[simulator]\nchip = '{chip}'\njitter = '50 us'\nspi_speed = '40 %'\n{inputs}";

        SimulatedNode node = new SimulatedNode(configuration)
        {
            Scenario = BuiltInScenarios.Quiet with { DurationSeconds = 60 },
        }.Run();

        double share = node.Readings.Average(reading => reading.IsMeasured ? 1 : 0);
        TestContext.Current.TestOutputHelper.WriteLine($"{share:P1} measured");
        Assert.Empty(node.Events);
        Assert.InRange(share, 0.95, 1);
    }
}
