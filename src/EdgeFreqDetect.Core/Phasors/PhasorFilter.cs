namespace EdgeFreqDetect.Core.Phasors;

/// <summary>
/// Turns samples into a one-cycle phasor for each channel at every hop: B0 − jB1 − B2 + jB3 of the last four
/// block sums. A whole cycle rejects DC, the harmonics and the negative-frequency image. Each phasor is summed
/// afresh, so no error can build up.
/// </summary>
internal abstract class PhasorFilter(PhasorHistory history, int samplesPerCycle)
{
    private readonly int _blockFrames = samplesPerCycle / Hop.PerCycle;
    private bool _hasGap;

    public PhasorHistory History { get; } = history;

    /// <summary>How many of the newest blocks had all their samples.</summary>
    public int WholeBlocks { get; private set; }

    public int FramesLeftInBlock => _blockFrames - Position;

    /// <summary>How many frames the open block has.</summary>
    protected int Position { get; private set; }

    /// <summary>Which of the four blocks is the newest.</summary>
    protected int Newest { get; private set; }

    /// <summary>A channel's mean over the last cycle. Valid from the close of a block until the next samples.</summary>
    public abstract float Mean(int channel);

    /// <summary>As <see cref="Mean"/>, for the squares of the samples.</summary>
    public abstract float MeanSquare(int channel);

    public void Add(float[] samples, int offset, int frames)
    {
        OpenBlockIfNew();
        _hasGap |= !TryAccumulate(samples, offset, frames);
        Position += frames;
    }

    public void Add(int[] codes, int offset, int frames)
    {
        OpenBlockIfNew();
        _hasGap |= !TryAccumulate(codes, offset, frames);
        Position += frames;
    }

    public void Skip(int frames)
    {
        OpenBlockIfNew();
        _hasGap = true;
        Position += frames;
    }

    public void CloseBlock()
    {
        if (_hasGap || !IsBlockValid())
        {
            ClearBlock();
            WholeBlocks = 0;
        }
        else
        {
            WholeBlocks = Hop.Older(WholeBlocks);
        }

        WritePhasors(History.Advance());
        Position = 0;
        _hasGap = false;
    }

    /// <summary>False if the frames could not be taken, and so are a gap.</summary>
    protected abstract bool TryAccumulate(float[] samples, int offset, int frames);

    protected abstract bool TryAccumulate(int[] codes, int offset, int frames);

    /// <summary>Whether the newest block's sums show only samples that can be real.</summary>
    protected abstract bool IsBlockValid();

    protected abstract void ClearBlock();

    protected abstract void WritePhasors(int at);

    protected int BlockOf(int age) => (Newest - age) & (Hop.PerCycle - 1);

    private void OpenBlockIfNew()
    {
        if (Position == 0)
        {
            Newest = BlockOf(-1);
            ClearBlock();
        }
    }
}
