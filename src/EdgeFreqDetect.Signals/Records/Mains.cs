using System.ComponentModel;

namespace EdgeFreqDetect.Signals;

/// <summary>The world's two mains frequencies.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Mains
{
    /// <summary>50 or 60 Hz, whichever is nearer.</summary>
    public static double NearestNominalHz(double frequencyHz) => frequencyHz < 55 ? 50 : 60;
}
