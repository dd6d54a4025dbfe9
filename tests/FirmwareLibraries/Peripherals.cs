using EdgeFreqDetect.Firmware;

namespace nanoFramework.Hardware.Esp32
{
    internal enum DeviceFunction
    {
        I2S1_MCK = 0x60100,
        I2S1_BCK = 0x60101,
        I2S1_WS = 0x60102,
        I2S1_MDATA_IN = 0x60104,
    }

    internal static class Configuration
    {
        public static void SetPinFunction(int pin, DeviceFunction value) { }
    }
}

namespace System.Device.Gpio
{
    internal enum PinMode
    {
        Output = 3,
    }

    internal readonly struct PinValue
    {
        private PinValue(byte value) => IsHigh = value != 0;

        public static PinValue High => new(1);

        public static PinValue Low => new(0);

        internal bool IsHigh { get; }
    }

    internal sealed class GpioController
    {
        public GpioPin OpenPin(int pinNumber, PinMode mode) =>
            Wiring.Board.HasPin(pinNumber) ? new GpioPin(pinNumber) : throw new InvalidOperationException();
    }

    internal sealed class GpioPin(int pinNumber)
    {
        public void Write(PinValue value) => Wiring.Board.WritePin(pinNumber, value.IsHigh);
    }
}

namespace System.Device.I2s
{
    [Flags]
    internal enum I2sMode
    {
        Master = 1,
        Rx = 8,
    }

    internal enum I2sCommunicationFormat
    {
        I2S = 1,
    }

    internal enum I2sChannelFormat
    {
        RightLeft = 0,
    }

    internal enum I2sBitsPerSample
    {
        Bit32 = 32,
    }

    internal sealed class I2sConnectionSettings
    {
        public I2sConnectionSettings(int busId) { }

        public I2sMode Mode { get; set; }

        public I2sCommunicationFormat CommunicationFormat { get; set; }

        public I2sChannelFormat ChannelFormat { get; set; }

        public I2sBitsPerSample BitsPerSample { get; set; }

        public int SampleRate { get; set; }

        public int BufferSize { get; set; }
    }

    internal sealed class I2sDevice
    {
        public I2sDevice(I2sConnectionSettings settings) =>
            Wiring.Board.StartAdc(settings.SampleRate, settings.BufferSize);

        public void Read(SpanByte buffer) => Wiring.Board.ReadAdc(buffer.Bytes);
    }
}
