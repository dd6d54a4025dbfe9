using System;
using Mono.Cecil;

namespace EdgeFreqDetect.Firmware.Tests.Nano;

public class ForbiddenIlTests
{
    private interface IWithBody
    {
        int One() => 1;
    }

    [Theory]
    [InlineData("EdgeFreqDetect.Core.Nano")]
    [InlineData("EdgeFreqDetect.Firmware.Nano")]
    [InlineData("NFUnitTest")]
    public void The_device_assemblies_hold_nothing_that_crashes_the_interpreter(string name)
    {
        using var module = ModuleDefinition.ReadModule(NanoContext.PathOf(name));

        Assert.Equal(
            new Version(1, 17, 11, 0),
            module.AssemblyReferences.Single(reference => reference.Name == "mscorlib").Version
        );
        Assert.Empty(module.GetTypes().SelectMany(type => ForbiddenIl.In(type).Select(found => $"{type}: {found}")));
    }

    [Theory]
    [InlineData(typeof(Box<>), "generics")]
    [InlineData(typeof(GenericCall), "generics")]
    [InlineData(typeof(Grid), "multi-dimensional array")]
    [InlineData(typeof(IWithBody), "default interface method")]
    [InlineData(typeof(OnTheStack), "stackalloc")]
    [InlineData(typeof(ElementFirst), "comparison of a string array's element")]
    [InlineData(typeof(ElementSecond), "comparison of a string array's element")]
    public void The_check_finds_each(Type offender, string expected)
    {
        using var module = ModuleDefinition.ReadModule(offender.Assembly.Location);

        Assert.Contains(expected, ForbiddenIl.In((TypeDefinition)module.LookupToken(offender.MetadataToken)));
    }

    private static class Box<T>
    {
        public const int Size = 1;
    }

    private static class GenericCall
    {
        public static int[] Make() => Array.Empty<int>();
    }

    private static class Grid
    {
        public static int[,] Make() => new int[2, 2];
    }

    private static class ElementFirst
    {
        public static bool Has(string[] keys, string key) => keys[0] == key;
    }

    private static class ElementSecond
    {
        public static bool Lacks(string[] keys, string key) => key != keys[0];
    }

    private static class OnTheStack
    {
        public static int Length(int count) => (stackalloc int[count]).Length;
    }
}
