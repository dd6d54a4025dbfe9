using EdgeFreqDetect.Core;
using nanoFramework.TestFramework;

namespace EdgeFreqDetect.DeviceTests;

/// <summary>The detector that the firmware runs by default.</summary>
[TestClass]
public class CompactDetectorTests
{
    [DataRow(1, 47_500)]
    [DataRow(1, 50_030)]
    [DataRow(2, 52_500)]
    public static void Compact_reads_a_tone_to_2_millihertz(int channels, int millihertz)
    {
        var rig = Rig.Compact(channels, deadbandHz: 3);

        rig.Play(millihertz / 1000.0, 12);

        Assert.IsTrue(rig.Reads(millihertz / 1000.0));
        Assert.AreEqual(0, rig.Events);
    }

    [DataRow(1)]
    [DataRow(2)]
    public static void Compact_picks_up_a_step_within_six_cycles_and_clears(int channels)
    {
        var rig = Rig.Compact(channels);
        rig.Play(49.97, 40);

        rig.Play(49.93, 6);
        Assert.AreEqual(1, rig.Events);
        Assert.IsTrue(rig.LastEvent.Kind == EventKind.Under && rig.LastEvent.PValue > 0 && rig.LastEvent.PValue < 1e-6);

        rig.Play(50, 25);
        Assert.AreEqual(2, rig.Events);
        Assert.IsTrue(rig.LastEvent.Kind == EventKind.Clear);
    }

    [TestMethod]
    public static void Compact_tells_5_millihertz_from_none()
    {
        var rig = Rig.Compact(deadbandHz: 0);

        rig.Play(50, 60);
        Assert.IsFalse(rig.LastReading.Exceeds);

        rig.Play(50.005, 8);
        Assert.IsTrue(rig.LastReading.Exceeds);
    }

    [TestMethod]
    public static void Compact_rides_through_a_phase_jump_a_sag_and_a_gap()
    {
        var rig = Rig.Compact();
        rig.Play(50, 30);

        rig.Turn(0.3);
        rig.Play(50, 8);
        rig.Play(50, 8, amplitude: 2_000_000);
        rig.Detector.Skip(Rig.SamplesPerCycle);
        rig.Play(50, 8);

        Assert.AreEqual(0, rig.Events);
        Assert.IsTrue(rig.Blocked >= 3 + 3 + 3 + 4);
        Assert.IsTrue(rig.Reads(50));
    }

    [TestMethod]
    public static void Compact_blocks_on_undervoltage_and_loses_a_silent_signal()
    {
        var rig = Rig.Compact();
        rig.Play(50, 6, amplitude: 0);
        Assert.IsTrue(rig.LastReading.State == GridState.NoSignal);

        rig.Play(50, 20);
        rig.Play(49, 10, amplitude: 1_000_000);
        Assert.IsTrue(rig.LastReading.Reason == BlockReason.Undervoltage && rig.Events == 0);

        rig.Play(50, 6, amplitude: 0);
        Assert.IsTrue(rig.LastEvent.Kind == EventKind.SignalLost && double.IsNaN(rig.LastReading.FrequencyHz));
    }

    [DataRow(35)]
    [DataRow(80)]
    public static void Compact_raises_a_tone_far_from_nominal(int hertz)
    {
        var rig = Rig.Compact();
        rig.Play(50, 20);

        rig.Play(hertz, 12);

        Assert.AreEqual(1, rig.Events);
        Assert.IsTrue(rig.LastEvent.Kind == (hertz < 50 ? EventKind.Under : EventKind.Over));
        Assert.IsTrue(rig.LastReading.FrequencyHz > hertz - 0.5 && rig.LastReading.FrequencyHz < hertz + 0.5);
    }

    [TestMethod]
    public static void Compact_sums_a_full_scale_square_wave_without_overflow()
    {
        var rig = Rig.Compact(channels: 2);

        rig.Turn(0.05);
        rig.Play(50, 8, amplitude: 1e12);

        Assert.IsTrue(rig.Reads(50));
    }
}
