using System;
using EdgeFreqDetect.Core;

namespace EdgeFreqDetect.Firmware;

/// <summary>
/// The Raspberry Pi's payloads. nanoFramework's mscorlib has no JSON writer, and cannot name an enum.
/// </summary>
internal static class Json
{
    public const string Offline = "{\"type\":\"status\",\"status\":\"offline\"}";

    // A clock that has not been set from the network starts long before this.
    private const int FirstPlausibleYear = 2025;

    public static bool IsDateKnown(DateTime utc) => utc.Year >= FirstPlausibleYear;

    public static string Reading(Reading reading, DateTime utc) =>
        "{\"type\":\"reading\",\"t\":"
        + Number(reading.TimeSeconds, 6)
        + ",\"t_center\":"
        + Number(reading.CenterSeconds, 6)
        + ",\"state\":\""
        + NameOf(reading.State)
        + "\",\"frequency_hz\":"
        + Number(reading.FrequencyHz, 6)
        + ",\"sigma_hz\":"
        + Number(reading.SigmaHz, 9)
        + ",\"rocof_hz_s\":"
        + Number(reading.RocofHzPerSecond, 4)
        + ",\"exceeds\":"
        + (
            !reading.IsMeasured ? "null"
            : reading.Exceeds ? "true"
            : "false"
        )
        + (reading.Reason == BlockReason.None ? "" : ",\"reason\":\"" + NameOf(reading.Reason) + "\"")
        + (reading.HeldBy == Veto.None ? "" : ",\"held_by\":\"" + NameOf(reading.HeldBy) + "\"")
        + End(utc);

    public static string Event(long seq, FrequencyEvent decided, DateTime utc, PendingEvent? ended = null) =>
        "{\"type\":\"event\",\"seq\":"
        + Digits(seq, 1)
        + ",\"t\":"
        + Number(decided.TimeSeconds, 6)
        + ",\"kind\":\""
        + NameOf(decided.Kind)
        + "\",\"frequency_hz\":"
        + Number(decided.FrequencyHz, 6)
        + (decided.IsFromTest ? Evidence(decided) : "")
        + (decided.Kind == EventKind.Clear ? Account(decided, ended) : "")
        + End(utc);

    public static string Status(
        bool isAdcOk,
        bool hasPins,
        GridState state,
        long lostSamples,
        int outbox,
        string alarm,
        DateTime utc,
        string more = ""
    ) =>
        "{\"type\":\"status\",\"status\":\""
        + (isAdcOk ? "online" : "fault")
        + "\",\"source\":\"i2s\",\"adc\":\""
        + (isAdcOk ? "ok" : "stuck")
        + "\",\"gpio\":\""
        + (hasPins ? "ok" : "off")
        + "\",\"journal\":\"off\",\"state\":\""
        + NameOf(state)
        + "\",\"lost_samples\":"
        + Digits(lostSamples, 1)
        + ",\"outbox\":"
        + Digits(outbox, 1)
        + ",\"alarms\":["
        + alarm
        + "]"
        + more
        + End(utc);

    /// <summary>What a slow board does in place of what it was asked to, for the status. Empty on any other.</summary>
    public static string SlowBoard(FirmwareSettings settings) =>
        !settings.IsLowered
            ? ""
            : ",\"slow_board\":{\"samples_per_cycle\":"
                + Digits(settings.Detector.SamplesPerCycle, 1)
                + ",\"reading_interval_s\":"
                + Digits(settings.ReadingIntervalSeconds, 1)
                + "}";

    /// <summary>An open excursion, for the status.</summary>
    public static string Alarm(PendingEvent open, int pin) =>
        "{\"alarm\":\""
        + NameOf(open.Decided.Kind)
        + "\",\"kind\":\"excursion\",\"t_start\":"
        + Number(open.Decided.TimeSeconds, 6)
        + Time("start_utc", open.Utc)
        + ",\"worst_hz\":"
        + Number(open.WorstHz, 6)
        + ",\"steepest_rocof_hz_s\":"
        + Number(open.SteepestRocofHzPerSecond, 4)
        + ",\"pin\":"
        + (pin == FirmwareSettings.NoPin ? "null" : Digits(pin, 1))
        + ",\"held\":false}";

    public static string Number(double value, int decimals)
    {
        if (double.IsNaN(value) || double.IsInfinity(value))
        {
            return "null";
        }

        long scale = 1;
        for (int i = 0; i < decimals; i++)
        {
            scale *= 10;
        }

        long units = (long)(((value < 0 ? -value : value) * scale) + 0.5);
        return (value < 0 && units > 0 ? "-" : "")
            + Digits(units / scale, 1)
            + (decimals > 0 ? "." + Digits(units % scale, decimals) : "");
    }

    private static string Evidence(FrequencyEvent decided)
    {
        // From here up a mantissa rounds to 1.0, so none is left to round to 10.0.
        const double LeastMantissa = 0.995;
        double mantissa = decided.PValue;
        int zeros = 0;
        for (; mantissa > 0 && mantissa < LeastMantissa; mantissa *= 10)
        {
            zeros++;
        }

        return ",\"window_cycles\":"
            + Number(decided.WindowCycles, 1)
            + ",\"p_value\":"
            + Number(mantissa, 1)
            + "e-"
            + Digits(zeros, 1)
            + ",\"t_onset\":"
            + Number(decided.OnsetSeconds, 6)
            + (decided.Kind == EventKind.Jump ? ",\"size_hz\":" + Number(decided.SizeHz, 6) : "");
    }

    private static string Account(FrequencyEvent clear, PendingEvent? ended)
    {
        bool wasUnder = ended != null && ended.Decided.Kind == EventKind.Under;
        string worst = Number(ended == null ? double.NaN : ended.WorstHz, 6);
        return ",\"duration_s\":"
            + Number(ended == null ? double.NaN : clear.TimeSeconds - ended.Decided.TimeSeconds, 6)
            + ",\"nadir_hz\":"
            + (wasUnder ? worst : "null")
            + ",\"peak_hz\":"
            + (wasUnder ? "null" : worst)
            + ",\"steepest_rocof_hz_s\":"
            + Number(ended == null ? double.NaN : ended.SteepestRocofHzPerSecond, 4);
    }

    // The runtime writes a number natively, in a tenth of the time that a loop over its digits takes.
#pragma warning disable CA1305 // A whole number that is not negative is the same in every culture, and a board has one.
    private static string Digits(long value, int width) => value.ToString().PadLeft(width, '0');
#pragma warning restore CA1305

    private static string End(DateTime utc) => Time("utc", utc) + "}";

    private static string Time(string name, DateTime utc) =>
        !IsDateKnown(utc)
            ? ""
            : ",\""
                + name
                + "\":\""
                + Digits(utc.Year, 4)
                + "-"
                + Digits(utc.Month, 2)
                + "-"
                + Digits(utc.Day, 2)
                + "T"
                + Digits(utc.Hour, 2)
                + ":"
                + Digits(utc.Minute, 2)
                + ":"
                + Digits(utc.Second, 2)
                + "."
                + Digits(utc.Millisecond * 1000L, 6)
                + "Z\"";

    private static string NameOf(GridState state) =>
        state switch
        {
            GridState.Normal => "normal",
            GridState.Under => "under",
            GridState.Over => "over",
            GridState.Blocked => "blocked",
            _ => "no_signal",
        };

    private static string NameOf(BlockReason reason) =>
        reason switch
        {
            BlockReason.Settling => "settling",
            BlockReason.Gap => "gap",
            BlockReason.Disturbance => "disturbance",
            BlockReason.Undervoltage => "undervoltage",
            BlockReason.Implausible => "implausible",
            _ => "unconfirmed",
        };

    private static string NameOf(Veto veto) =>
        veto switch
        {
            Veto.PickupTime => "pickup_time",
            Veto.Fading => "fading",
            Veto.VoltageChange => "voltage_change",
            Veto.Disagreement => "disagreement",
            Veto.DyingLine => "dying_line",
            _ => "out_of_range",
        };

    private static string NameOf(EventKind kind) =>
        kind switch
        {
            EventKind.Under => "under",
            EventKind.Over => "over",
            EventKind.Clear => "clear",
            EventKind.Jump => "jump",
            EventKind.SignalLost => "signal_lost",
            _ => "signal_restored",
        };
}
