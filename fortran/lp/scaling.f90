!> Scale factors that bring the non-zeros of each row and column near 1. Powers of two change no digit.
module olmed_scaling
   use olmed_kinds, only: dp, i8
   implicit none (type, external)
   private
   public :: equilibrate, power_of_two_below

   integer, parameter :: max_passes = 24

contains

   !> The objectives take part as further rows, since they alone say how large an unconstrained column is.
   pure subroutine equilibrate(rows, objectives, column_scale, row_scale, totals, counts)
      real(dp), contiguous, intent(in) :: rows(:, :), objectives(:, :)  !! a column of storage for each
      real(dp), contiguous, intent(out) :: column_scale(:), row_scale(:)  !! to multiply the entries by
      real(dp), contiguous, intent(out) :: totals(:), counts(:)           !! workspace, one for each column
      integer :: pass, i, j
      real(dp) :: ignored, change
      logical :: settled

      column_scale = 1
      do pass = 1, max_passes
         totals = 0
         counts = 0
         do i = 1, size(rows, 2)
            call scale_row(size(totals), rows(:, i), column_scale, row_scale(i), totals, counts)
         end do
         do i = 1, size(objectives, 2)
            call scale_row(size(totals), objectives(:, i), column_scale, ignored, totals, counts)
         end do
         settled = .true.
         do j = 1, size(totals)
            if (.not. totals(j) > 0) cycle
            change = counts(j)/totals(j)
            column_scale(j) = column_scale(j)*change
            if (change > 1.6_dp .or. change < 0.625_dp) settled = .false.
         end do
         if (settled) exit
      end do
      column_scale = power_of_two_below(sqrt(2.0_dp)*column_scale)
      row_scale = power_of_two_below(sqrt(2.0_dp)*row_scale)
   end subroutine equilibrate

   !> Finds the factor that makes the row's mean non-zero 1, and adds the scaled row to the column totals.
   pure subroutine scale_row(n, row, column_scale, factor, totals, counts)
      integer, intent(in) :: n
      real(dp), intent(in) :: row(n), column_scale(n)
      real(dp), intent(out) :: factor
      real(dp), intent(inout) :: totals(n), counts(n)
      integer, parameter :: lanes = 8
      real(dp) :: partial(lanes), filled(lanes)
      integer :: j, rest

      partial = 0
      filled = 0
      rest = modulo(n, lanes)
      do j = 0, n - lanes, lanes
         partial = partial + abs(row(j + 1:j + lanes))*column_scale(j + 1:j + lanes)
         filled = filled + merge(1.0_dp, 0.0_dp, row(j + 1:j + lanes) /= 0)
      end do
      factor = sum(partial) + sum(abs(row(n - rest + 1:))*column_scale(n - rest + 1:))
      if (.not. factor > 0) then
         factor = 1
         return
      end if
      factor = (sum(filled) + count(row(n - rest + 1:) /= 0))/factor
      do j = 1, n
         totals(j) = totals(j) + factor*abs(row(j))*column_scale(j)
         counts(j) = counts(j) + merge(1.0_dp, 0.0_dp, row(j) /= 0)
      end do
   end subroutine scale_row

   elemental real(dp) function power_of_two_below(value)
      real(dp), intent(in) :: value
      integer(i8), parameter :: exponent_bits = shiftl(2047_i8, 52)
      integer(i8) :: bits

      bits = transfer(min(max(value, 1.0e-100_dp), 1.0e100_dp), bits)
      power_of_two_below = transfer(iand(bits, exponent_bits), value)
   end function power_of_two_below

end module olmed_scaling
