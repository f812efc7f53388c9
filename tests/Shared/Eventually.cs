namespace Glo.Tests;

internal static class Eventually
{
    /// <summary>Waits for something that another thread or process does, and that gives no signal.</summary>
    public static void Holds(
        Func<bool> condition, [System.Runtime.CompilerServices.CallerArgumentExpression(nameof(condition))] string what = "") =>
        Assert.That(SpinWait.SpinUntil(condition, TimeSpan.FromSeconds(60)), $"Never came true: {what}");
}
