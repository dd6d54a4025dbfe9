using System;

// The little of nanoFramework.TestFramework that the device tests use, for running them without it.
namespace nanoFramework.TestFramework;

[AttributeUsage(AttributeTargets.Class)]
internal sealed class TestClassAttribute : Attribute;

[AttributeUsage(AttributeTargets.Method)]
internal sealed class TestMethodAttribute : Attribute;

[AttributeUsage(AttributeTargets.Method, AllowMultiple = true)]
internal sealed class DataRowAttribute(params object[] methodParameters) : Attribute
{
    public object[] MethodParameters { get; } = methodParameters;
}

internal static class Assert
{
    public static void IsTrue(bool condition)
    {
        if (!condition)
        {
            throw new InvalidOperationException("An assertion failed.");
        }
    }

    public static void IsFalse(bool condition) => IsTrue(!condition);

    public static void AreEqual(int expected, int actual) => IsTrue(expected == actual);

    public static void ThrowsException(Type expected, Action action)
    {
        Type? thrown = null;
        try
        {
            action();
        }
        catch (Exception failure)
        {
            thrown = failure.GetType();
        }

        IsTrue(thrown == expected);
    }
}
