namespace EdgeFreqDetect.Results;

/// <summary>The words of the output contract.</summary>
public static class Names
{
    public const string PlainNameRule = "up to 64 letters, digits, '-', '_' or '.', starting with a letter or digit";

    public const string Under = "under";
    public const string Over = "over";
    public const string Clear = "clear";
    public const string Jump = "jump";
    public const string SignalLost = "signal_lost";
    public const string SignalRestored = "signal_restored";
    public const string StageTrip = "stage_trip";
    public const string StageClear = "stage_clear";

    /// <summary>Whether a user's name is safe as it stands in a topic, a CSV cell and a path.</summary>
    public static bool IsPlain(string name) =>
        name.Length is > 0 and <= 64
        && char.IsAsciiLetterOrDigit(name[0])
        && name.All(character => char.IsAsciiLetterOrDigit(character) || character is '-' or '_' or '.');

    public static string Of(GridState state) =>
        state switch
        {
            GridState.Normal => "normal",
            GridState.Under => Under,
            GridState.Over => Over,
            GridState.Blocked => "blocked",
            GridState.NoSignal => "no_signal",
            _ => throw new ArgumentOutOfRangeException(nameof(state)),
        };

    /// <summary>Empty for a reading that is not blocked.</summary>
    public static string Of(BlockReason reason) =>
        reason switch
        {
            BlockReason.None => "",
            BlockReason.Settling => "settling",
            BlockReason.Gap => "gap",
            BlockReason.Disturbance => "disturbance",
            BlockReason.Undervoltage => "undervoltage",
            BlockReason.Implausible => "implausible",
            BlockReason.Unconfirmed => "unconfirmed",
            _ => throw new ArgumentOutOfRangeException(nameof(reason)),
        };

    /// <summary>Empty where nothing is held back.</summary>
    public static string Of(Veto veto) =>
        veto switch
        {
            Veto.None => "",
            Veto.PickupTime => "pickup_time",
            Veto.Fading => "fading",
            Veto.VoltageChange => "voltage_change",
            Veto.Disagreement => "disagreement",
            Veto.DyingLine => "dying_line",
            Veto.OutOfRange => "out_of_range",
            _ => throw new ArgumentOutOfRangeException(nameof(veto)),
        };

    public static string Of(EventKind kind) =>
        kind switch
        {
            EventKind.Under => Under,
            EventKind.Over => Over,
            EventKind.Clear => Clear,
            EventKind.Jump => Jump,
            EventKind.SignalLost => SignalLost,
            EventKind.SignalRestored => SignalRestored,
            _ => throw new ArgumentOutOfRangeException(nameof(kind)),
        };
}
