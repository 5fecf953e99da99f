!> Scale factors that bring the non-zeros of each row and column near 1. Powers of two change no digit.
module olmed_scaling
   use olmed_kinds, only: dp, i8
   implicit none (type, external)
   private
   public :: equilibrate, power_of_two_below

   integer, parameter :: max_passes = 24

contains

   !> The rows alone decide within each block of columns that they connect. If the objectives had a say there, a
   !> prohibitive cost would shrink its column until the entries passed for rounding error.
   pure subroutine equilibrate(rows, objectives, column_scale, row_scale, totals, counts, block)
      real(dp), contiguous, intent(in) :: rows(:, :), objectives(:, :)  !! a column of storage for each
      real(dp), contiguous, intent(out) :: column_scale(:), row_scale(:)  !! to multiply the entries by
      real(dp), contiguous, intent(out) :: totals(:), counts(:)           !! workspace, one for each column
      integer, contiguous, intent(out) :: block(:)                        !! likewise
      integer :: pass, i, j, blocks
      real(dp) :: change
      logical :: settled

      column_scale = 1
      do pass = 1, max_passes
         totals = 0
         counts = 0
         do i = 1, size(rows, 2)
            call scale_row(size(totals), rows(:, i), column_scale, row_scale(i), totals, counts)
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
      call find_blocks(rows, block, blocks)
      if (blocks > 1) then
         call scale_blocks(objectives, block, column_scale, totals, counts)
         do i = 1, size(rows, 2)
            call scale_row(size(totals), rows(:, i), column_scale, row_scale(i), totals, counts)
         end do
      end if
      column_scale = power_of_two_below(sqrt(2.0_dp)*column_scale)
      row_scale = power_of_two_below(sqrt(2.0_dp)*row_scale)
   end subroutine equilibrate

   !> Labels each column with the first one of its block.
   pure subroutine find_blocks(rows, block, blocks)
      real(dp), contiguous, intent(in) :: rows(:, :)
      integer, contiguous, intent(out) :: block(:)
      integer, intent(out) :: blocks
      integer :: i, j, own, joined

      blocks = size(block)
      do j = 1, blocks
         block(j) = j
      end do
      do i = 1, size(rows, 2)
         if (blocks == 1) exit
         joined = 0
         do j = 1, size(block)
            if (rows(j, i) == 0) cycle
            own = j
            do while (block(own) /= own)
               block(own) = block(block(own))
               own = block(own)
            end do
            if (joined == 0) joined = own
            if (own == joined) cycle
            block(max(own, joined)) = min(own, joined)
            joined = min(own, joined)
            blocks = blocks - 1
         end do
      end do
      do j = 1, size(block)
         block(j) = block(block(j))
      end do
   end subroutine find_blocks

   !> Only the objectives say how large one block is beside another. Geometric means give an outlier little say.
   pure subroutine scale_blocks(objectives, block, column_scale, totals, counts)
      real(dp), contiguous, intent(in) :: objectives(:, :)
      integer, contiguous, intent(in) :: block(:)
      real(dp), contiguous, intent(inout) :: column_scale(:)
      real(dp), contiguous, intent(out) :: totals(:), counts(:)
      integer :: pass, i, j
      real(dp) :: typical

      do pass = 1, max_passes
         totals = 0
         counts = 0
         do i = 1, size(objectives, 2)
            associate (row => objectives(:, i))
               typical = real(sum(exponent(row*column_scale), mask=row /= 0), dp)/max(count(row /= 0), 1)
               do j = 1, size(block)
                  if (row(j) == 0) cycle
                  totals(block(j)) = totals(block(j)) + (typical - exponent(row(j)*column_scale(j)))
                  counts(block(j)) = counts(block(j)) + 1
               end do
            end associate
         end do
         totals = anint(totals/max(counts, 1.0_dp))
         if (all(totals == 0)) exit
         do j = 1, size(block)
            column_scale(j) = scale(column_scale(j), int(totals(block(j))))
         end do
      end do
   end subroutine scale_blocks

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
